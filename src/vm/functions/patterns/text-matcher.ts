// Matching a pattern against a string.
import { beforeNul } from '../characters.ts';
import { escapeCharacter, isLetter, type Segment } from './segments.ts';

export type Matcher = (text: string) => boolean;

/** V8 refuses a regular expression that is much longer than this. */
const ELEMENTS_PER_REGEXP = 1000;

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
export function textMatcher(segments: readonly Segment[], ignoresCase: boolean): Matcher {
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
