// Measuring, cutting, searching and joining text.
import { foldCase } from '../../names.ts';
import { toInteger, toText } from '../../storage/value/convert.ts';
import { decodeUtf8, textByteLength } from '../../storage/value/text-codec.ts';
import { TextSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import { beforeNul, countCharacters, isSimpleText, skipCharacters, splitCharacters } from './characters.ts';
import { scalar, textArgument } from './declare.ts';
import type { CallSite, ScalarFunction } from './definition.ts';
import { checkedText, checkLength } from './length-limit.ts';

const NON_ASCII = /[^\0-\x7f]/;

/** True where, up to `end`, the span has no NUL and each byte is one character. */
function isSimpleSpan({ bytes, start }: TextSpan, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] !== 0 && bytes[at] < 0x80) at++;
  return at >= end;
}

function length(site: CallSite, value: Value | TextSpan): Value {
  if (value instanceof TextSpan)
    return isSimpleSpan(value, value.end) ? value.end - value.start : length(site, value.text());
  if (typeof value === 'string') return isSimpleText(value) ? value.length : countCharacters(beforeNul(value));
  if (value === null) return null;
  return value instanceof Uint8Array ? value.length : textArgument(site, value).length;
}

function octetLength(site: CallSite, value: Value): Value {
  if (value === null) return null;
  return value instanceof Uint8Array ? value.length : textByteLength(toText(value), site.environment.encoding);
}

/** The count that SQLite assumes where none is given. */
const DEFAULT_COUNT = 1_000_000_000;
const FAR = 2n ** 40n;

/** Positions count from 1, or from the end where negative. A negative count takes the characters before. */
function substr(site: CallSite, value: Value | TextSpan, position: Value, count: Value = DEFAULT_COUNT): Value {
  if (value === null || position === null || count === null) return null;
  const from = toInteger(position);
  const extent = toInteger(count);
  if (typeof from === 'number') return cut(site, value, from, Number(extent));
  // Any position far past an end does as well as another, so long as the extent still stops in the same place.
  const nearer = from < 0n ? -FAR : FAR;
  const rest = Number(from - nearer + BigInt(extent));
  return cut(site, value, Number(nearer), extent < 0 === rest < 0 ? rest : 0);
}

function cut(site: CallSite, value: Value | TextSpan, from: number, extent: number): Value {
  if (value instanceof TextSpan) {
    const start = Math.min(value.start + from - 1, value.end);
    const end = Math.min(start + extent, value.end);
    const isSimple = from > 0 && extent >= 0 && isSimpleSpan(value, Math.min(end + 1, value.end));
    return isSimple ? decodeUtf8(value.bytes, start, end) : cut(site, value.text(), from, extent);
  }
  if (typeof value !== 'string' && value instanceof Uint8Array) {
    if (value.length === 0) return null;
    const anchor = from < 0 ? value.length + from : from - 1;
    return value.slice(Math.max(0, Math.min(anchor, anchor + extent)), Math.max(0, anchor, anchor + extent));
  }
  const whole = textArgument(site, value);
  const isSimple = isSimpleText(whole, from > 0 && extent >= 0 ? Math.min(from + extent, whole.length) : whole.length);
  const text = isSimple ? whole : beforeNul(whole);
  const anchor = from < 0 ? (isSimple ? text.length : countCharacters(text)) + from : from - 1;
  if (isSimple) return text.substring(anchor, anchor + extent);
  const skipped = Math.max(0, Math.min(anchor, anchor + extent));
  const start = skipCharacters(text, 0, skipped);
  return text.slice(start, skipCharacters(text, start, Math.max(anchor, anchor + extent) - skipped));
}

function instr(site: CallSite, haystack: Value, needle: Value): Value {
  if (haystack === null || needle === null) return null;
  if (haystack instanceof Uint8Array && needle instanceof Uint8Array) return indexOfBytes(haystack, needle) + 1;
  const text = textArgument(site, haystack);
  const at = text.indexOf(textArgument(site, needle));
  return at <= 0 || isSimpleText(text, at) ? at + 1 : countCharacters(text.slice(0, at)) + 1;
}

function indexOfBytes(haystack: Uint8Array, needle: Uint8Array): number {
  for (let at = 0; at + needle.length <= haystack.length; at++) {
    let matched = 0;
    while (matched < needle.length && haystack[at + matched] === needle[matched]) matched++;
    if (matched === needle.length) return at;
  }
  return -1;
}

function upper(site: CallSite, value: Value): Value {
  if (value === null) return null;
  const text = textArgument(site, value);
  return NON_ASCII.test(text) ? text.replace(/[a-z]+/g, (run) => run.toUpperCase()) : text.toUpperCase();
}

function trimSpaces(text: string, left: boolean, right: boolean): string {
  let start = 0;
  let end = text.length;
  while (left && start < end && text.charCodeAt(start) === 0x20) start++;
  while (right && start < end && text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(start, end);
}

function trimCharacters(text: string, characters: readonly string[], left: boolean, right: boolean): string {
  let start = 0;
  let end = text.length;
  for (let step = Number(left); step > 0 && start < end; start += step) {
    step = characters.find((character) => text.startsWith(character, start))?.length ?? 0;
  }
  for (let step = Number(right); step > 0 && start < end; end -= step) {
    step = characters.find((character) => text.endsWith(character, end))?.length ?? 0;
  }
  return text.slice(start, end);
}

function trimFunction(name: string, left: boolean, right: boolean): ScalarFunction {
  return scalar(name, [1, 2], (site, value, characters?: Value) => {
    if (value === null || characters === null) return null;
    const text = textArgument(site, value);
    if (characters === undefined) return trimSpaces(text, left, right);
    return trimCharacters(text, splitCharacters(beforeNul(textArgument(site, characters))), left, right);
  });
}

function replace(site: CallSite, value: Value, pattern: Value, replacement: Value): Value {
  if (value === null || pattern === null) return null;
  const text = textArgument(site, value);
  const wanted = textArgument(site, pattern);
  if (wanted === '' || wanted.charCodeAt(0) === 0) return text;
  if (replacement === null) return null;
  const inserted = textArgument(site, replacement);
  let result = '';
  let copied = 0;
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, copied)) {
    checkLength(site.environment, result.length + inserted.length + text.length - copied - wanted.length);
    result += text.slice(copied, at) + inserted;
    copied = at + wanted.length;
  }
  return checkedText(site.environment, result + text.slice(copied));
}

function join(site: CallSite, separator: string, values: readonly Value[]): string {
  let result: string | undefined;
  for (const value of values) {
    if (value === null) continue;
    const text = textArgument(site, value);
    if (result !== undefined) checkLength(site.environment, result.length + separator.length + text.length);
    result = result === undefined ? text : result + separator + text;
  }
  return checkedText(site.environment, result ?? '');
}

export function textFunctions(): ScalarFunction[] {
  return [
    scalar('length', 1, length, { spanArgument: 0 }),
    scalar('octet_length', 1, octetLength),
    scalar('substr', [2, 3], substr, { spanArgument: 0 }),
    scalar('substring', [2, 3], substr, { spanArgument: 0 }),
    scalar('instr', 2, instr),
    scalar('upper', 1, upper),
    scalar('lower', 1, (site, value) => (value === null ? null : foldCase(textArgument(site, value)))),
    trimFunction('trim', true, true),
    trimFunction('ltrim', true, false),
    trimFunction('rtrim', false, true),
    scalar('replace', 3, replace),
    scalar('concat', [1, Infinity], (site, ...values) => join(site, '', values)),
    scalar('concat_ws', [2, Infinity], (site, separator, ...values) =>
      separator === null ? null : join(site, textArgument(site, separator), values),
    ),
  ];
}
