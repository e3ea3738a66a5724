// Changing a document at a path, and merging a patch into one. Each gives new bytes.
import { sqlError } from '../../../error.ts';
import { quoteText } from '../../../names.ts';
import {
  ARRAY,
  elementEnd,
  FALSE,
  isTextKind,
  kindAt,
  MAX_DEPTH,
  makeElement,
  malformedJson,
  NULL,
  OBJECT,
  payloadStart,
  writeHeader,
} from './jsonb.ts';
import { findEntry, type JsonPath, NOT_FOUND } from './path.ts';
import { stringAt } from './strings.ts';

export type EditMode = 'insert' | 'replace' | 'set' | 'remove' | 'array insert';

interface Edit {
  readonly mode: EditMode;
  readonly path: JsonPath;
  readonly value: Uint8Array;
}

const NOTHING = new Uint8Array(0);

/** Gives `json` itself where nothing changes. To remove, `path` must have a step. */
export function editJson(json: Uint8Array, mode: EditMode, path: JsonPath, value: Uint8Array = NOTHING): Uint8Array {
  if (path.steps.length === 0) return mode === 'replace' || mode === 'set' ? stretchTo(value, json.length) : json;
  return editContainer(json, 0, { mode, path, value }, 0) ?? json;
}

/** The container after the edit, which has reached step number `depth`; undefined where nothing changes. */
function editContainer(json: Uint8Array, container: number, edit: Edit, depth: number): Uint8Array | undefined {
  const { mode, path } = edit;
  const step = path.steps[depth];
  const entry = findEntry(json, container, path, step);
  if (entry === NOT_FOUND) return undefined;
  if (depth >= MAX_DEPTH) throw sqlError('JSON path too deep');
  const end = elementEnd(json, container);
  const isLastStep = depth === path.steps.length - 1;
  const splice = (from: number, to: number, ...parts: Uint8Array[]): Uint8Array =>
    makeElement(kindAt(json, container), [
      json.subarray(payloadStart(json, container), from),
      ...parts,
      json.subarray(to, end),
    ]);

  if (mode === 'array insert' && step.kind === 'member' && (isLastStep || entry === end) && !path.text.endsWith(']')) {
    throw sqlError(`not an array element: ${quoteText(path.text)}`);
  }
  if (entry === end) {
    const created = mode === 'replace' || mode === 'remove' ? undefined : createElement(edit, depth + 1);
    return created && splice(end, end, step.kind === 'member' ? step.label : NOTHING, created);
  }
  const element = step.kind === 'member' ? elementEnd(json, entry) : entry;
  const next = elementEnd(json, element);
  if (!isLastStep) {
    const edited = editContainer(json, element, edit, depth + 1);
    return edited && splice(element, next, edited);
  }
  if (mode === 'insert') return undefined;
  if (mode === 'remove') return splice(entry, next);
  if (mode === 'array insert') return splice(element, element, edit.value);
  return splice(element, next, stretchTo(edit.value, next - element));
}

/** The value, inside the containers that the steps from `depth` on need. */
function createElement(edit: Edit, depth: number): Uint8Array | undefined {
  const step = edit.path.steps[depth];
  if (step === undefined) return edit.value;
  const isArray = step.kind === 'index' || step.kind === 'bad index';
  return editContainer(Uint8Array.of(isArray ? ARRAY : OBJECT), 0, edit, depth);
}

/** SQLite widens the header of a value that is a little smaller than the one it replaces, and the bytes show it. */
function stretchTo(element: Uint8Array, size: number): Uint8Array {
  const payload = element.subarray(payloadStart(element, 0));
  const headerSize = size - payload.length;
  if (size <= element.length || kindAt(element, 0) <= FALSE || ![2, 3, 5, 9].includes(headerSize)) return element;
  const stretched = new Uint8Array(size);
  writeHeader(stretched, 0, headerSize, kindAt(element, 0), payload.length);
  stretched.set(payload, headerSize);
  return stretched;
}

interface Member {
  readonly name: string;
  readonly label: Uint8Array;
  /** Undefined once it is removed. */
  value: Uint8Array | undefined;
}

function membersOf(object: Uint8Array): (Member & { value: Uint8Array })[] {
  const members = [];
  for (let label = payloadStart(object, 0); label < object.length; ) {
    if (!isTextKind(kindAt(object, label))) throw malformedJson();
    const value = elementEnd(object, label);
    const next = elementEnd(object, value);
    members.push({
      name: stringAt(object, label),
      label: object.subarray(label, value),
      value: object.subarray(value, next),
    });
    label = next;
  }
  return members;
}

/** RFC 7396's MergePatch. Where a name is repeated, the first member that is left takes the change. */
export function mergePatch(target: Uint8Array, patch: Uint8Array, depth = 1): Uint8Array {
  if (kindAt(patch, 0) !== OBJECT) return stretchTo(patch, target.length);
  if (depth > MAX_DEPTH) throw sqlError('JSON nested too deep');
  const members: Member[] = kindAt(target, 0) === OBJECT ? membersOf(target) : [];
  const membersByName = new Map<string, Member[]>();
  const named = (name: string): Member[] =>
    membersByName.get(name) ?? (membersByName.set(name, []).get(name) as Member[]);
  for (const member of members) named(member.name).push(member);
  for (const { name, label, value } of membersOf(patch)) {
    const namesakes = named(name);
    if (kindAt(value, 0) === NULL) {
      const removed = namesakes.shift();
      if (removed !== undefined) removed.value = undefined;
      continue;
    }
    if (namesakes.length === 0) {
      namesakes.push({ name, label, value: NOTHING });
      members.push(namesakes[0]);
    }
    namesakes[0].value = mergePatch(namesakes[0].value ?? NOTHING, value, depth + 1);
  }
  return makeElement(
    OBJECT,
    members.flatMap(({ label, value }) => (value === undefined ? [] : [label, value])),
  );
}
