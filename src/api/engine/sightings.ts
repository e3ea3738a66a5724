// Notices the texts, and the forms of text, that come more than once, without keeping any of them.
import { continuesWord, isDigit } from '../../parser/lexer/characters.ts';

const WORD = 0;
const DIGIT = 1;
const SIGN = 2;
const QUOTE = 3;
const OTHER = 4;
const CLASSES = Uint8Array.from({ length: 0x80 }, (_, code) => {
  if (continuesWord(code)) return isDigit(code) ? DIGIT : WORD;
  return code === 0x27 ? QUOTE : code === 0x2d || code === 0x2e ? SIGN : OTHER;
});

/** Hashes of a statement's text. Equal hashes are only a hint. */
export interface Fingerprint {
  readonly text: number;
  /** Of all but its numbers and quoted text. */
  readonly form: number;
}

let latest = { sql: '', text: 0, form: 0 };

/** The look-ups for one statement each ask, so the latest answer is kept. */
export function fingerprintOf(sql: string): Fingerprint {
  if (sql === latest.sql) return latest;
  let form = 0;
  let literals = 0;
  let before = OTHER;
  let isQuoted = false;
  for (let at = 0; at < sql.length; at++) {
    const code = sql.charCodeAt(at);
    const kind = code < 0x80 ? CLASSES[code] : WORD;
    if (kind === QUOTE) isQuoted = !isQuoted;
    if (isQuoted || kind === QUOTE || ((kind === DIGIT || kind === SIGN) && before > DIGIT)) {
      literals = (Math.imul(literals, 33) + code) | 0;
    } else {
      form = (Math.imul(form, 33) + code) | 0;
      before = kind;
    }
  }
  latest = { sql, text: scatter(form + scatter(literals) + 1), form: scatter(form) };
  return latest;
}

/** Gives 30 bits, which V8 need not box. */
function scatter(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> 2;
}

const SET_BITS = 8;
const SET_SIZE = 4;

/** Remembers about the last thousand hashes. */
export class Sightings {
  private table: Int32Array | undefined = undefined;

  /** Notes a hash, and returns whether it was already known. */
  repeats(hash: number): boolean {
    this.table ??= new Int32Array(SET_SIZE << SET_BITS).fill(-1);
    const { table } = this;
    const start = SET_SIZE * (hash >>> (30 - SET_BITS));
    for (let at = start; at < start + SET_SIZE; at++) if (table[at] === hash) return true;
    for (let at = start + SET_SIZE - 1; at > start; at--) table[at] = table[at - 1];
    table[start] = hash;
    return false;
  }

  /** Notes a hash, and returns whether it has now been seen at least so many times. */
  reaches(hash: number, count: number): boolean {
    for (let seen = 1; seen < count; seen++) if (!this.repeats(scatter(hash + seen))) return false;
    return true;
  }
}
