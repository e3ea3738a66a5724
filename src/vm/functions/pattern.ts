// LIKE and GLOB.
//
// A pattern is cut at its wildcards (% or *) into segments, each of which matches a fixed number of characters.
// The first and last are tied to the ends of the text, and each of the others takes the leftmost place that it can.
// So nothing is tried twice, and the time is at most the length of the text times that of the pattern.
import { sqlError } from '../../error.ts';
import type { Value } from '../../storage/value/value.ts';
import { beforeNul, codePoints } from './characters.ts';
import { scalar, textArgument } from './declare.ts';
import type { CallSite, ScalarFunction } from './definition.ts';
import { exceedsBytes } from './length-limit.ts';

type Matcher = (text: string) => boolean;

/** One character of a segment: a code point, or a class in the syntax of a regular expression. */
type Element = number | string;
type Segment = Element[];

const ANY_CHARACTER = '[^]';
const NO_CHARACTER = '[]';
/** V8 refuses a regular expression that is much longer than this. */
const ELEMENTS_PER_REGEXP = 1000;

function parseLike(pattern: string, escapeCode: number | undefined): Segment[] {
  const codes = codePoints(pattern);
  const segments: Segment[] = [[]];
  for (let at = 0; at < codes.length; at++) {
    const segment = segments[segments.length - 1];
    if (codes[at] === escapeCode) segment.push(codes[++at] ?? NO_CHARACTER);
    else if (codes[at] === 0x25) segments.push([]);
    else segment.push(codes[at] === 0x5f ? ANY_CHARACTER : codes[at]);
  }
  return segments;
}

function parseGlob(pattern: string): Segment[] {
  const codes = codePoints(pattern);
  const segments: Segment[] = [[]];
  for (let at = 0; at < codes.length; at++) {
    const segment = segments[segments.length - 1];
    if (codes[at] === 0x2a) segments.push([]);
    else if (codes[at] === 0x5b) {
      const isInverted = codes[at + 1] === 0x5e;
      const start = at + (isInverted ? 2 : 1);
      const end = codes.indexOf(0x5d, start + 1); // a ] that comes first is a member
      segment.push(end < 0 ? NO_CHARACTER : `[${isInverted ? '^' : ''}${classMembers(codes.slice(start, end))}]`);
      at = end < 0 ? codes.length : end;
    } else segment.push(codes[at] === 0x3f ? ANY_CHARACTER : codes[at]);
  }
  return segments;
}

function classMembers(codes: readonly number[]): string {
  let source = '';
  let rangeStart: number | undefined;
  for (let at = 0; at < codes.length; at++) {
    if (codes[at] === 0x2d && rangeStart !== undefined && at + 1 < codes.length) {
      if (codes[++at] >= rangeStart) source += `${escapeCharacter(rangeStart)}-${escapeCharacter(codes[at])}`;
      rangeStart = undefined;
    } else {
      source += escapeCharacter(codes[at]);
      rangeStart = codes[at] === 0x5d ? undefined : codes[at];
    }
  }
  return source;
}

function escapeCharacter(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function isLetter(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}

/** Only ASCII letters ignore case, which the `i` flag would not respect. */
function regExpSource(segment: Segment, ignoresCase: boolean): string {
  let source = '';
  for (const element of segment) {
    if (typeof element === 'string') source += element;
    else if (ignoresCase && isLetter(element)) source += `[${String.fromCharCode(element | 0x20, element & ~0x20)}]`;
    else source += escapeCharacter(element);
  }
  return source;
}

/** Gives the end of the segment's first match from `start` on, or -1. */
type Search = (text: string, start: number) => number;

function regExpSearch(source: string, isAnchored: boolean): Search {
  const regExp = new RegExp(source, isAnchored ? 'uy' : 'ug');
  return (text, start) => {
    regExp.lastIndex = start;
    return regExp.test(text) ? regExp.lastIndex : -1;
  };
}

function segmentSearch(segment: Segment, ignoresCase: boolean, isFirst: boolean, isLast: boolean): Search {
  const sources: string[] = [];
  for (let at = 0; at === 0 || at < segment.length; at += ELEMENTS_PER_REGEXP) {
    sources.push(regExpSource(segment.slice(at, at + ELEMENTS_PER_REGEXP), ignoresCase));
  }
  if (isLast) sources[sources.length - 1] += '$';
  if (sources.length === 1) return regExpSearch(sources[0], isFirst);
  const parts = sources.map((source) => regExpSearch(source, true));
  return (text, start) => {
    for (let at = start; at <= (isFirst ? start : text.length - segment.length); at++) {
      const end = parts.reduce((from, part) => (from < 0 ? from : part(text, from)), at);
      if (end >= 0) return end;
    }
    return -1;
  };
}

function generalMatcher(segments: readonly Segment[], ignoresCase: boolean): Matcher {
  const last = segments.length - 1;
  const searches = segments.flatMap((segment, i) =>
    segment.length === 0 && last > 0 ? [] : [segmentSearch(segment, ignoresCase, i === 0, i === last)],
  );
  return (text) => {
    let at = 0;
    for (let i = 0; i < searches.length && at >= 0; i++) at = searches[i](text, at);
    return at >= 0;
  };
}

/** Compares characters in place, which beats a regular expression where there is only one place to try. */
function literalAt(codes: readonly number[], ignoresCase: boolean): (text: string, start: number) => boolean {
  const masks = codes.map((code) => (ignoresCase && isLetter(code) ? 0x20 : 0));
  const wanted = codes.map((code, i) => code | masks[i]);
  return (text, start) => {
    if (start < 0 || start + wanted.length > text.length) return false;
    for (let i = 0; i < wanted.length; i++) if ((text.charCodeAt(start + i) | masks[i]) !== wanted[i]) return false;
    return true;
  };
}

function isPlain(segment: Segment): segment is number[] {
  return segment.every((element) => typeof element === 'number' && element < 0xd800);
}

/** Text ends at its first NUL. Where the pattern ends in a wildcard, that can only undo a match, so it is checked last. */
function compile(segments: readonly Segment[], ignoresCase: boolean): Matcher {
  const [first, second] = segments;
  if (segments.length === 1 && isPlain(first)) {
    const matchesAt = literalAt(first, ignoresCase);
    return (text) => matchesAt(text, 0) && (text.length === first.length || text.charCodeAt(first.length) === 0);
  }
  if (segments.length === 2 && isPlain(first) && second.length === 0) {
    const matchesAt = literalAt(first, ignoresCase);
    return (text) => matchesAt(text, 0);
  }
  if (segments.length === 2 && first.length === 0 && isPlain(second)) {
    const matchesAt = literalAt(second, ignoresCase);
    return (text) => {
      const visible = beforeNul(text);
      return matchesAt(visible, visible.length - second.length);
    };
  }
  const isOpenEnded = segments.length > 1 && segments[segments.length - 1].length === 0;
  if (
    segments.length === 3 &&
    first.length === 0 &&
    isOpenEnded &&
    isPlain(second) &&
    second.length <= ELEMENTS_PER_REGEXP
  ) {
    const regExp = new RegExp(regExpSource(second, ignoresCase), 'u');
    return (text) => regExp.test(text) && (!text.includes('\0') || regExp.test(beforeNul(text)));
  }
  const matches = generalMatcher(segments, ignoresCase);
  if (isOpenEnded) return (text) => matches(text) && (!text.includes('\0') || matches(beforeNul(text)));
  return (text) => matches(beforeNul(text));
}

interface CompiledPattern {
  readonly pattern: Value;
  readonly escapeValue: Value | undefined;
  /** Null where the pattern or the escape is NULL. */
  readonly matches: Matcher | null;
}

type PatternTraits = NonNullable<ScalarFunction['pattern']>;

function compileAtSite(site: CallSite, traits: PatternTraits, pattern: Value, escapeValue?: Value): CompiledPattern {
  const text = textArgument(site, pattern);
  if (exceedsBytes(text, site.environment.limits.likePatternLength)) throw sqlError('LIKE or GLOB pattern too complex');
  const escapeCodes = escapeValue == null ? undefined : codePoints(beforeNul(textArgument(site, escapeValue)));
  if (escapeCodes && escapeCodes.length !== 1) throw sqlError('ESCAPE expression must be a single character');
  const segments = traits.syntax === 'like' ? parseLike(beforeNul(text), escapeCodes?.[0]) : parseGlob(beforeNul(text));
  const matches = pattern === null || escapeValue === null ? null : compile(segments, traits.ignoresCase);
  const compiled = { pattern, escapeValue, matches };
  site.cache = compiled;
  return compiled;
}

function patternFunction(argCount: number, traits: PatternTraits): ScalarFunction {
  const call = (site: CallSite, pattern: Value, text: Value, escapeValue?: Value): Value => {
    let compiled = site.cache as CompiledPattern | undefined;
    if (compiled === undefined || compiled.pattern !== pattern || compiled.escapeValue !== escapeValue) {
      compiled = compileAtSite(site, traits, pattern, escapeValue);
    }
    if (text === null || compiled.matches === null) return null;
    return compiled.matches(textArgument(site, text)) ? 1 : 0;
  };
  return scalar(traits.syntax, argCount, call, { pattern: traits });
}

export function likeFunction(argCount: number, ignoresCase: boolean): ScalarFunction {
  return patternFunction(argCount, { syntax: 'like', ignoresCase });
}

export function patternFunctions(): ScalarFunction[] {
  return [likeFunction(2, true), likeFunction(3, true), patternFunction(2, { syntax: 'glob', ignoresCase: false })];
}
