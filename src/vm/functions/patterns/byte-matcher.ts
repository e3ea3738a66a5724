// Matching an ASCII pattern against UTF-8 where it lies, which saves making a string of it.
import type { TextSpan } from '../../../storage/value/text-span.ts';
import { ANY_CHARACTER, isLetter, type Segment } from './segments.ts';

/** A byte matches where it equals `wanted` once the bits of `ignored` are set in it. */
interface ByteSegment {
  readonly wanted: Uint8Array;
  readonly ignored: Uint8Array;
  /** Horspool's table: how far a search may move on, by the low five bits of the byte under the segment's end. */
  readonly shifts: Uint8Array;
}

function toByteSegment(segment: Segment, ignoresCase: boolean): ByteSegment {
  const ignored = Uint8Array.from(segment, (element) =>
    typeof element === 'string' ? 0xff : ignoresCase && isLetter(element) ? 0x20 : 0,
  );
  const wanted = Uint8Array.from(segment, (element, i) => (typeof element === 'string' ? 0 : element) | ignored[i]);
  const shifts = new Uint8Array(32).fill(Math.min(segment.length, 0xff));
  for (let i = Math.max(0, segment.length - 0x100); i < segment.length - 1; i++) {
    if (segment[i] === ANY_CHARACTER) shifts.fill(segment.length - 1 - i);
    else shifts[wanted[i] & 31] = segment.length - 1 - i;
  }
  return { wanted, ignored, shifts };
}

function matchesAt(bytes: Uint8Array, at: number, { wanted, ignored }: ByteSegment): boolean {
  for (let i = 0; i < wanted.length; i++) if ((bytes[at + i] | ignored[i]) !== wanted[i]) return false;
  return true;
}

/** The end of the first match, or -1. */
function search(bytes: Uint8Array, start: number, end: number, segment: ByteSegment): number {
  const { shifts } = segment;
  const last = segment.wanted.length - 1;
  const wanted = segment.wanted[last];
  const ignored = segment.ignored[last];
  for (let at = start + last; at < end; at += shifts[bytes[at] & 31]) {
    if ((bytes[at] | ignored) === wanted && matchesAt(bytes, at - last, segment)) return at + 1;
  }
  return -1;
}

function nulOrEnd(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== 0) at++;
  return at;
}

export class ByteMatcher {
  private readonly first: ByteSegment;
  private readonly middle: readonly ByteSegment[];
  /** Undefined where the pattern has no wildcard. */
  private readonly last: ByteSegment | undefined;
  /** It has `_` or `?`, so each character of the text must be one byte. */
  private readonly countsCharacters: boolean;

  /** Undefined where the pattern has a class or a character past ASCII. */
  static of(segments: readonly Segment[], ignoresCase: boolean): ByteMatcher | undefined {
    const isAscii = segments
      .flat()
      .every((element) => (typeof element === 'string' ? element === ANY_CHARACTER : element < 0x80));
    return isAscii ? new ByteMatcher(segments, ignoresCase) : undefined;
  }

  private constructor(segments: readonly Segment[], ignoresCase: boolean) {
    const [first, ...rest] = segments.map((segment) => toByteSegment(segment, ignoresCase));
    this.first = first;
    this.last = rest.pop();
    this.middle = rest.filter(({ wanted }) => wanted.length > 0);
    this.countsCharacters = segments.some((segment) => segment.includes(ANY_CHARACTER));
  }

  /** Undefined where the bytes cannot tell. */
  matches({ bytes, start, end }: TextSpan): boolean | undefined {
    const { first, middle, last } = this;
    if (this.countsCharacters) {
      for (let at = start; at < end; at++) if (bytes[at] === 0 || bytes[at] >= 0x80) return undefined;
    }
    let at = start + first.wanted.length;
    if (at > end || !matchesAt(bytes, start, first)) return false;
    if (last === undefined) return at === end || bytes[at] === 0;
    for (let i = 0; i < middle.length && at >= 0; i++) at = search(bytes, at, end, middle[i]);
    if (at < 0) return false;
    const textEnd = nulOrEnd(bytes, start, last.wanted.length === 0 ? at : end);
    return textEnd - at >= last.wanted.length && matchesAt(bytes, textEnd - last.wanted.length, last);
  }
}
