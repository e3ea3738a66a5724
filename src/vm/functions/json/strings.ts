// The escapes in JSON strings.
import { isDigit } from '../../../storage/value/number-text.ts';
import { decodeUtf8 } from '../../../storage/value/text-codec.ts';
import { fromCodePoint, hexValue } from '../encodings.ts';
import { elementEnd, kindAt, payloadStart, TEXT, TEXT5, TEXTJ, TEXTRAW } from './jsonb.ts';

const NEEDS_ESCAPE = /[^ !#-[\]-\uffff]/;
const ALL_THAT_NEED_ESCAPE = new RegExp(NEEDS_ESCAPE, 'g');
const ESCAPE = /\\(?:u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})|u([\da-f]{4})|x([\da-f]{2})|(\r\n|[\s\S]?))/gi;
const ESCAPED_LETTERS = 'bfnrtv0';
const ESCAPED_CONTROLS = '\b\f\n\r\t\v\0';

export function escapeText(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  return text.replace(ALL_THAT_NEED_ESCAPE, (character) => JSON.stringify(character).slice(1, -1));
}

export function quoteJson(text: string): string {
  return `"${escapeText(text)}"`;
}

/** Reads the escapes of JSON and JSON5, and drops any that is not valid. */
export function unescapeText(text: string): string {
  return text.replace(ESCAPE, (_match, high?: string, low = '', unit?: string, byte?: string, other = '') => {
    if (high !== undefined) return String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16));
    const digits = unit ?? byte;
    if (digits !== undefined) return fromCodePoint(Number.parseInt(digits, 16));
    return `"'/\\`.includes(other) ? other : (ESCAPED_CONTROLS[ESCAPED_LETTERS.indexOf(other)] ?? '');
  });
}

export function payloadText(json: Uint8Array, at: number): string {
  return decodeUtf8(json, payloadStart(json, at), elementEnd(json, at));
}

/** The SQL text that a string element stands for. */
export function stringAt(json: Uint8Array, at: number): string {
  const kind = kindAt(json, at);
  return kind === TEXT || kind === TEXTRAW ? payloadText(json, at) : unescapeText(payloadText(json, at));
}

export function areHexDigits(bytes: Uint8Array, start: number, count: number): boolean {
  for (let at = start; at < start + count; at++) if (hexValue(bytes[at]) < 0) return false;
  return true;
}

/** The kind of string that the escape whose backslash is at `at` needs, or TEXT where it is not valid. */
export function kindOfEscape(bytes: Uint8Array, at: number): number {
  const letter = String.fromCharCode(bytes[at + 1]);
  if ('"\\/bfnrt'.includes(letter) || (letter === 'u' && areHexDigits(bytes, at + 2, 4))) return TEXTJ;
  const isJson5 =
    "'v\n\r".includes(letter) ||
    (letter === '0' && !isDigit(bytes[at + 2])) ||
    (letter === 'x' && areHexDigits(bytes, at + 2, 2)) ||
    (letter === '\xe2' && bytes[at + 2] === 0x80 && (bytes[at + 3] | 1) === 0xa9);
  return isJson5 ? TEXT5 : TEXT;
}
