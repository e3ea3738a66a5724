import { scanToken, type Token } from './lexer/lexer.ts';
import * as T from './lexer/tokens.ts';

/**
 * Where the statement that starts at `offset` ends, just past its semicolon; undefined where it has none yet.
 * It reads tokens and not the grammar, so it also finds the end of a statement that has a syntax error.
 */
export function endOfStatement(script: string, offset = 0): number | undefined {
  const first = scanToken(script, offset);
  const trigger = opensTrigger(first);
  // A trigger's body holds semicolons, so only `; END ;` ends it.
  let afterSemicolon = false;
  let mayEnd = !trigger;
  for (let token = first; token.tokenType !== T.EndOfInput; token = token.following()) {
    const semicolon = token.tokenType === T.Semicolon;
    if (semicolon && mayEnd) return token.end;
    mayEnd = !trigger || (afterSemicolon && token.tokenType === T.END);
    afterSemicolon = semicolon;
  }
  return undefined;
}

function opensTrigger(first: Token): boolean {
  let token = first;
  for (const optional of [T.EXPLAIN, T.QUERY, T.PLAN]) if (token.tokenType === optional) token = token.following();
  if (token.tokenType !== T.CREATE) return false;
  token = token.following();
  return (token.tokenType === T.TEMP ? token.following() : token).tokenType === T.TRIGGER;
}

/** Where the first token at or after `offset` starts; the script's length where only spaces and comments remain. */
export function startOfStatement(script: string, offset = 0): number {
  return scanToken(script, offset).startOffset;
}

/** Whether the text holds only spaces and comments, with none of them left open. */
export function isBlank(text: string): boolean {
  const probe = `${text}\n;`;
  return startOfStatement(probe) === probe.length - 1;
}
