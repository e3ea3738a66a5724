// LIKE and GLOB patterns, parsed.
//
// A pattern is cut at its wildcards (% or *) into segments, each of which matches a fixed number of characters.
// The first and last are tied to the ends of the text, and each of the others takes the leftmost place that it can.
// So nothing is tried twice, and the time is at most the length of the text times that of the pattern.
import { codePoints } from '../characters.ts';

/** One character of a segment: a code point, or a class in the syntax of a regular expression. */
type Element = number | string;
export type Segment = Element[];

export const ANY_CHARACTER = '[^]';
const NO_CHARACTER = '[]';

export function parseLike(pattern: string, escapeCode: number | undefined): Segment[] {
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

export function parseGlob(pattern: string): Segment[] {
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

export function escapeCharacter(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

export function isLetter(code: number): boolean {
  return (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
}
