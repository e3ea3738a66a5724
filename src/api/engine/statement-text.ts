// Looks at SQL text by its tokens, without parsing it.
import { endOfStatement } from '../../parser/complete.ts';
import { scanToken } from '../../parser/lexer/lexer.ts';
import { EndOfInput, Semicolon } from '../../parser/lexer/tokens.ts';
import type { Value } from '../../storage/value/value.ts';
import { quoteValue } from '../../vm/functions/encodings.ts';

/** Where the next statement starts; undefined where only spaces, comments and semicolons remain. */
export function nextStatement(script: string, offset: number): number | undefined {
  if (offset >= script.length) return undefined;
  let token = scanToken(script, offset);
  while (token.tokenType === Semicolon) token = scanToken(script, token.end);
  return token.tokenType === EndOfInput ? undefined : token.startOffset;
}

/** The text up to the end of its first statement. */
export function firstStatement(script: string): string {
  return script.includes(';')
    ? script.slice(0, endOfStatement(script, nextStatement(script, 0) ?? script.length))
    : script;
}

/** A value as SQLite's traces spell it. */
export function traceLiteral(value: Value): string {
  return value instanceof Uint8Array ? quoteValue(value).toLowerCase() : quoteValue(value);
}

/** The statement with each parameter replaced by its value. */
export function expandParameters(
  sql: string,
  names: readonly (string | undefined)[],
  values: readonly Value[],
  spell = traceLiteral,
): string {
  let expanded = '';
  let copied = 0;
  let highest = -1;
  for (let token = scanToken(sql, 0); token.tokenType !== EndOfInput; token = scanToken(sql, token.end)) {
    if (!'?:@$#'.includes(sql[token.startOffset])) continue;
    const name = sql.slice(token.startOffset, token.end);
    const numbered = name === '?' ? highest + 1 : Number(name.slice(1)) - 1;
    const position = name.startsWith('?') ? numbered : names.indexOf(name);
    highest = Math.max(highest, position);
    expanded += sql.slice(copied, token.startOffset) + spell(values[position] ?? null);
    copied = token.end;
  }
  return expanded + sql.slice(copied);
}
