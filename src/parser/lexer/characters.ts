// The classes of character that SQL's tokens are made of. Each takes a UTF-16 code, or -1 past the end of the text.

export function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function isHexDigit(code: number): boolean {
  return isDigit(code) || ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x66);
}

/** A letter, an underscore, or anything outside ASCII. */
export function startsWord(code: number): boolean {
  return ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) || code === 0x5f || code >= 0x80;
}

export function continuesWord(code: number): boolean {
  return startsWord(code) || isDigit(code) || code === 0x24;
}

/** Unlike `String.trim`, leaves the spaces outside ASCII, which SQL counts as letters. */
export function trimmedSlice(text: string, start: number, end: number): string {
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}
