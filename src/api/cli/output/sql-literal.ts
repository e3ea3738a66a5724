import { quoteName, quoteText } from '../../../names.ts';
import { isKeyword } from '../../../parser/keywords.ts';
import { encodeText } from '../../../storage/value/text-codec.ts';
import type { Value } from '../../../storage/value/value.ts';
import { quoteValue } from '../../../vm/functions/encodings.ts';
import { hex } from './result.ts';

export function nameIfNeeded(name: string): string {
  return /^[a-z_]\w*$/i.test(name) && !isKeyword(name) ? name : quoteName(name);
}

/** A value as SQL that gives it back exactly, and that stays on one line so that no change of line ends can alter it. */
export function exactLiteral(value: Value): string {
  if (value instanceof Uint8Array) return `X'${hex(value)}'`;
  if (typeof value !== 'string') return quoteValue(value);
  if (value.includes('\0') || !value.isWellFormed()) return `CAST(X'${hex(encodeText(value, 'UTF-8'))}' AS TEXT)`;
  let sql = quoteText(value);
  for (const [character, letter] of [
    ['\r', 'r'],
    ['\n', 'n'],
  ]) {
    if (!value.includes(character)) continue;
    let mark = `\\${letter}`;
    for (let n = 0; sql.includes(mark); n++) mark = `(\\${letter}${n})`;
    sql = `replace(${sql.replaceAll(character, mark)},'${mark}',char(${character.charCodeAt(0)}))`;
  }
  return sql;
}
