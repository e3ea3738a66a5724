// SQL counts text in characters, and JavaScript in UTF-16 units. They differ only where there are surrogates.

const SURROGATE = /[\ud800-\udfff]/;
/** Below this length, a loop is quicker than starting a regular expression. */
const SHORT_TEXT = 12;

/** Most functions read text as C does, up to its first NUL. */
export function beforeNul(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

/** True where, at least up to `end`, the text has no NUL and each UTF-16 unit is one character. */
export function isSimpleText(text: string, end: number = text.length): boolean {
  if (end > SHORT_TEXT) return !SURROGATE.test(text) && !text.includes('\0');
  for (let i = 0; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code === 0 || (code & 0xf800) === 0xd800) return false;
  }
  return true;
}

export function codePoints(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) as number);
}

/** Bytes that are not valid UTF-8 group as they do in SQLite: a leading byte takes every continuation byte after it. */
function nextCharacter(text: string, at: number): number {
  const code = text.codePointAt(at) as number;
  let next = at + (code > 0xffff ? 2 : 1);
  if (code >= 0x80 && (code & ~0x3f) !== 0xdc80) {
    while ((text.charCodeAt(next) & ~0x3f) === 0xdc80) next++;
  }
  return next;
}

export function countCharacters(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at = nextCharacter(text, at)) count++;
  return count;
}

/** The position `count` characters after `start`, or the end of the text. */
export function skipCharacters(text: string, start: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < text.length; left--) at = nextCharacter(text, at);
  return at;
}

export function splitCharacters(text: string): string[] {
  const characters: string[] = [];
  for (let at = 0, next = 0; at < text.length; at = next) {
    next = nextCharacter(text, at);
    characters.push(text.slice(at, next));
  }
  return characters;
}
