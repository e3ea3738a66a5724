import { type SqliteError, sqlError } from '../error.ts';
import { MAX_NESTING } from '../limits.ts';
import { didYouMean, quoteName } from '../names.ts';
import { isKeyword, KEYWORDS } from './keywords.ts';
import type { Token } from './lexer/lexer.ts';
import * as T from './lexer/tokens.ts';

/** Ends the parse at the first token that does not fit: there is no recovery. */
export class Mismatch {}

/** The error for a token that the grammar has no place for. */
export function unexpectedToken(token: Token, previous: Token, offset: number): SqliteError {
  if (token.is(T.EndOfInput)) return sqlError('incomplete input', { offset });
  if (token.is(T.Illegal)) return unrecognizedToken(token.image, offset);
  return sqlError(`near "${token.image}": syntax error`, { offset, hint: likelyCause(token, previous) });
}

function unrecognizedToken(text: string, offset: number): SqliteError {
  const hint = /^['"`[]/.test(text) ? 'this quote is never closed' : undefined;
  return sqlError(`unrecognized token: "${text}"`, { offset, hint });
}

export function tooDeeplyNested(offset: number): SqliteError {
  const hint = `brackets, CASE and FROM subqueries may nest ${MAX_NESTING} deep; a subquery in an expression counts twice`;
  return sqlError('Recursion limit', { offset, hint });
}

function likelyCause(token: Token, previous: Token): string | undefined {
  const near = previous.image + token.image;
  if (token.is(T.Identifier) || previous.is(T.Identifier)) {
    if (/^[^'"]*\u00a0/.test(near)) return 'there is a no-break space here, which SQL counts as a letter';
    if (/^[^'"]*[‘’“”]/.test(near)) return 'SQL needs straight quotes, not curly ones';
  }
  const reserved = isKeyword(token.image) && !token.is(T.AnyName);
  if (previous.is(T.Comma) && (token.is(T.FROM) || token.is(T.RightBracket))) return 'remove the comma before it';
  if (reserved && [T.Comma, T.LeftBracket, T.Dot, T.AS, T.TABLE, T.INTO, T.FROM].some((type) => previous.is(type))) {
    return `${token.image} is a keyword: to use it as a name, write ${quoteName(token.image)}`;
  }
  // A misspelt keyword often passes for an alias, and the error falls on the word after it.
  return nearKeyword(token) ?? nearKeyword(previous);
}

function nearKeyword(token: Token): string | undefined {
  const word = token.image;
  if (!token.is(T.Identifier) || !/^\w{4,}$/.test(word)) return undefined;
  // The first of the nearest wins, and FORM is more likely FROM than FOR.
  return didYouMean(word, [...KEYWORDS.filter(({ length }) => length === word.length), ...KEYWORDS]);
}
