// JSON paths, such as $.a[2]."b c"[#-1], and finding what they name.
import { type SqliteError, sqlError } from '../../../error.ts';
import { quoteText } from '../../../names.ts';
import { toText } from '../../../storage/value/convert.ts';
import { encodeText } from '../../../storage/value/text-codec.ts';
import { isInteger, type Value } from '../../../storage/value/value.ts';
import { beforeNul } from '../characters.ts';
import type { CallSite } from '../definition.ts';
import {
  ARRAY,
  countElements,
  elementEnd,
  isTextKind,
  kindAt,
  malformedJson,
  OBJECT,
  payloadStart,
  TEXT,
  TEXT5,
  TEXTRAW,
} from './jsonb.ts';
import { stringAt, unescapeText } from './strings.ts';
import { textElement } from './values.ts';

interface MemberStep {
  readonly kind: 'member';
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The element that labels a new member. */
  readonly label: Uint8Array;
}

interface IndexStep {
  readonly kind: 'index';
  readonly index: number;
  /** The index counts back from the array's length, as in [#-1]. */
  readonly isFromEnd: boolean;
}

/** A fault in a path is an error only if the walk gets that far, and for a bad index only if it meets an array. */
export type PathStep = MemberStep | IndexStep | { readonly kind: 'bad' } | { readonly kind: 'bad index' };

export interface JsonPath {
  /** The argument that it was parsed from. */
  readonly source: Value;
  readonly text: string;
  readonly steps: readonly PathStep[];
  /** Where each step starts in `text`. */
  readonly stepStarts: readonly number[];
  /** It has no fault, and no index that counts from the end. */
  readonly isPlain: boolean;
}

export const NOT_FOUND = -1;

const STEP = /\.(?:"((?:[^"\\]|\\[\s\S])*)"|([^.["][^.[]*))|\[(?:(\d+)|#(?:-(\d+))?)\]/y;

function memberStep(written: string, hasEscapes: boolean): MemberStep {
  const name = hasEscapes ? unescapeText(written) : written;
  const label = textElement(hasEscapes ? TEXT5 : TEXTRAW, written);
  return { kind: 'member', name, bytes: encodeText(name, 'UTF-8'), label };
}

/** `full` is the path with its `$`, where `text` is short for it. */
function makePath(source: Value, text: string, full: string = text): JsonPath {
  const steps: PathStep[] = full[0] === '$' ? [] : [{ kind: 'bad' }];
  const stepStarts: number[] = [];
  for (let at = 1; at > 0 && at < full.length; at = STEP.lastIndex) {
    stepStarts.push(at);
    STEP.lastIndex = at;
    const match = STEP.exec(full);
    steps.push(match === null ? { kind: full[at] === '[' ? 'bad index' : 'bad' } : stepOf(match));
  }
  const isPlain = steps.every((step) => step.kind === 'member' || (step.kind === 'index' && !step.isFromEnd));
  return { source, text, steps, stepStarts, isPlain };
}

function stepOf([, quoted, bare, index, fromEnd]: (string | undefined)[]): PathStep {
  if (quoted !== undefined) return memberStep(quoted, quoted.includes('\\'));
  if (bare !== undefined) return memberStep(bare, false);
  return { kind: 'index', index: Number(index ?? fromEnd ?? 0), isFromEnd: index === undefined };
}

export function parsePath(value: Value): JsonPath {
  return makePath(value, beforeNul(toText(value)));
}

/** The right side of `->` and `->>`, which may also be a label or an index. */
export function parseOperatorPath(value: Value): JsonPath {
  const text = beforeNul(toText(value));
  if (text === '' || text[0] === '$') return makePath(value, text);
  if (isInteger(value)) return makePath(value, text, value < 0 ? `$[#${text}]` : `$[${text}]`);
  return makePath(value, text, /^\[.+\]$/s.test(text) ? `$${text}` : `$."${text}"`);
}

/** A call's path number `slot`, which is parsed again only when it changes. */
export function pathAtSite(site: CallSite, slot: number, value: Value, parse: typeof parsePath): JsonPath {
  site.cache ??= [];
  const paths = site.cache as JsonPath[];
  if (paths[slot]?.source !== value) paths[slot] = parse(value);
  return paths[slot];
}

export function badPath(path: JsonPath): SqliteError {
  return sqlError(`bad JSON path: ${quoteText(path.text)}`);
}

function labelMatches(json: Uint8Array, label: number, end: number, step: MemberStep): boolean {
  const kind = kindAt(json, label);
  if (!isTextKind(kind)) throw malformedJson();
  if (kind !== TEXT && kind !== TEXTRAW) return stringAt(json, label) === step.name;
  const { bytes } = step;
  const start = payloadStart(json, label);
  if (end - start !== bytes.length) return false;
  for (let i = 0; i < bytes.length; i++) if (json[start + i] !== bytes[i]) return false;
  return true;
}

/** The label of the first member with the step's name, or else the end of the object. */
function findLabel(json: Uint8Array, object: number, step: MemberStep): number {
  const end = elementEnd(json, object);
  let label = payloadStart(json, object);
  while (label < end) {
    const value = elementEnd(json, label, end - 1);
    const next = elementEnd(json, value, end);
    if (labelMatches(json, label, value, step)) break;
    label = next;
  }
  return label;
}

/** The element with the step's index; the end of the array for the index after the last; or else NOT_FOUND. */
function findIndex(json: Uint8Array, array: number, step: IndexStep): number {
  const end = elementEnd(json, array);
  let left = step.isFromEnd ? countElements(json, array) - step.index : step.index;
  let at = payloadStart(json, array);
  for (; left > 0 && at < end; left--) at = elementEnd(json, at, end);
  return left === 0 ? at : NOT_FOUND;
}

/**
 * Where one step leads within an element: to a member's label, to an array's element, to the container's end
 * if what the step names could be added there, or to NOT_FOUND.
 */
export function findEntry(json: Uint8Array, container: number, path: JsonPath, step: PathStep): number {
  const kind = kindAt(json, container);
  if (step.kind === 'member') return kind === OBJECT ? findLabel(json, container, step) : NOT_FOUND;
  if (step.kind === 'index') return kind === ARRAY ? findIndex(json, container, step) : NOT_FOUND;
  if (step.kind === 'bad' || kind === ARRAY) throw badPath(path);
  return NOT_FOUND;
}

/** The element that the first `count` steps name, or NOT_FOUND. */
export function findElement(json: Uint8Array, path: JsonPath, count: number = path.steps.length): number {
  let at = 0;
  for (let i = 0; i < count; i++) {
    const step = path.steps[i];
    const entry = findEntry(json, at, path, step);
    if (entry === NOT_FOUND || entry === elementEnd(json, at)) return NOT_FOUND;
    at = step.kind === 'member' ? elementEnd(json, entry) : entry;
  }
  elementEnd(json, at);
  return at;
}
