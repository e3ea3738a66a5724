import { locateError, SqliteError, sqlError } from '../error.ts';
import { DEFAULT_LIMITS, type Limits } from '../limits.ts';
import { endOfStatement } from './complete.ts';
import type { Source } from './grammar/base.ts';
import { SqlGrammar } from './grammar/statements.ts';
import { scanToken, type Token } from './lexer/lexer.ts';
import * as T from './lexer/tokens.ts';
import type { ParsedStatement } from './syntax/statement.ts';

let grammar: SqlGrammar | undefined;

/**
 * Parses the one statement that starts at `offset`, and reads nothing past it. Undefined where only spaces, comments
 * and semicolons remain.
 */
export function parseStatement(
  script: string,
  offset = 0,
  limits: Limits = DEFAULT_LIMITS,
): ParsedStatement | undefined {
  return parse({ script, origin: offset, limits, stored: false });
}

/** Parses text from a file's schema, which may hold what only older releases of SQLite accepted. */
export function parseStoredStatement(sql: string): ParsedStatement | undefined {
  return parse({ script: sql, origin: 0, limits: DEFAULT_LIMITS, stored: true });
}

function parse(source: Source): ParsedStatement | undefined {
  const { script, origin } = source;
  grammar ??= new SqlGrammar();
  const first = firstToken(script, origin);
  if (first.tokenType === T.EndOfInput) return undefined;
  try {
    const parsed = grammar.parse(source, first);
    checkText(parsed.sql, source.limits);
    return parsed;
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    throw locateError(error, script.slice(origin, endOfStatement(script, first.startOffset)));
  }
}

function firstToken(script: string, offset: number): Token {
  let token = scanToken(script, offset);
  while (token.tokenType === T.Semicolon) token = scanToken(script, token.end);
  return token;
}

function checkText(sql: string, limits: Limits): void {
  if (sql.length * 3 > limits.sqlLength && utf8Length(sql) > limits.sqlLength) {
    throw new SqliteError('SQLITE_TOOBIG', 'statement too long');
  }
  // SQLite's text ends at a NUL, so it could not read back a schema that held one.
  const nul = sql.indexOf('\0');
  if (nul >= 0) {
    throw sqlError('unrecognized token: "\\0"', {
      offset: nul,
      hint: 'SQL cannot hold a NUL: bind the text, or use char(0)',
    });
  }
}

function utf8Length(text: string): number {
  let bytes = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x80) bytes += code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 1 : 2;
  }
  return bytes;
}
