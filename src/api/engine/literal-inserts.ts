// A dump is mostly `INSERT INTO t VALUES (literals);` over and over. Parsing and planning each one would cost ten times
// what running it does, so their values are read straight from the tokens and bound to one prepared statement.
import { SqliteError } from '../../error.ts';
import { decodeHex } from '../../parser/grammar/literals.ts';
import { scanToken, type Token } from '../../parser/lexer/lexer.ts';
import * as T from '../../parser/lexer/tokens.ts';
import { readNumber } from '../../storage/value/number-text.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../../vm/runtime/registers.ts';
import type { Engine } from './engine.ts';
import { PreparedStatement } from './prepared-statement.ts';

/** In UTF-8, one unit of a string takes at most this many bytes. */
const MAX_BYTES_PER_UNIT = 3;

/** Tokens that cannot come between INSERT and a VALUES that is its whole source. */
const NOT_IN_HEAD = new Set([T.EndOfInput, T.Semicolon, T.Illegal, T.Variable, T.SELECT, T.WITH, T.DEFAULT]);

/** Runs those statements of one script that insert a single row of literals. */
export class LiteralInserts {
  private readonly engine: Engine;
  private readonly script: string;
  /** The latest statement's text up to its row, and the statement that stands for it. */
  private head = '';
  private statement: PreparedStatement | undefined;
  private values = nulls(0);

  constructor(engine: Engine, script: string) {
    this.engine = engine;
    this.script = script;
  }

  /**
   * Runs the statement at `start` and returns where it ends. Does nothing and returns undefined where it is of another
   * form, is faulty, or must be seen as it was written.
   */
  run(start: number): number | undefined {
    const { engine, script } = this;
    if (engine.tracer !== undefined || engine.authorizer !== undefined) return undefined;
    const isRepeat = this.statement !== undefined && script.startsWith(this.head, start);
    const rowStart = isRepeat ? start + this.head.length : endOfHead(script, start);
    const width = this.values.length;
    const end = rowStart === undefined ? undefined : this.readRow(rowStart);
    if (end === undefined || !this.isWithinLimits(end - start)) return this.decline();
    if (!isRepeat || this.values.length !== width) this.prepare(script.slice(start, rowStart));
    if (this.statement === undefined) return undefined;
    this.statement.execute(this.values);
    return end;
  }

  private decline(): undefined {
    this.statement = undefined;
  }

  private isWithinLimits(size: number): boolean {
    const { length, sqlLength } = this.engine.limits;
    return size * MAX_BYTES_PER_UNIT <= Math.min(length, sqlLength);
  }

  /** A fault is left for the ordinary path to report, in the user's own text. */
  private prepare(head: string): void {
    this.head = head;
    try {
      this.statement = new PreparedStatement(this.engine, `${head}${this.values.map(() => '?').join()})`);
    } catch (error) {
      if (!(error instanceof SqliteError)) throw error;
      this.statement = undefined;
    }
  }

  /** Reads `literal, ...);` into `values`, and returns where it ends. */
  private readRow(start: number): number | undefined {
    const { script, values } = this;
    let count = 0;
    let token: Token;
    let at = start;
    do {
      token = scanToken(script, at);
      const isNegative = token.tokenType === T.Minus;
      if (isNegative) token = scanToken(script, token.end);
      const value = literalValue(script, token, isNegative);
      if (value === undefined) return undefined;
      values[count++] = value;
      token = scanToken(script, token.end);
      at = token.end;
    } while (token.tokenType === T.Comma);
    if (values.length > count) values.length = count;
    if (token.tokenType !== T.RightBracket) return undefined;
    const last = scanToken(script, at);
    return last.tokenType === T.Semicolon || last.tokenType === T.EndOfInput ? last.end : undefined;
  }
}

/** The offset just past `INSERT ... VALUES (`. */
function endOfHead(script: string, start: number): number | undefined {
  let token = scanToken(script, start);
  if (token.tokenType !== T.INSERT && token.tokenType !== T.REPLACE) return undefined;
  while (token.tokenType !== T.VALUES) {
    if (NOT_IN_HEAD.has(token.tokenType)) return undefined;
    token = scanToken(script, token.end);
  }
  const bracket = scanToken(script, token.end);
  return bracket.tokenType === T.LeftBracket ? bracket.end : undefined;
}

function literalValue(script: string, token: Token, isNegative: boolean): Value | undefined {
  const { tokenType, startOffset, end } = token;
  if (tokenType === T.Integer || tokenType === T.Real) return readNumber(isNegative ? `-${token.image}` : token.image);
  if (isNegative) return undefined;
  if (tokenType === T.Blob) return decodeHex(script, startOffset + 2, end - 1);
  if (tokenType !== T.Text) return tokenType === T.NULL ? null : undefined;
  const text = script.slice(startOffset + 1, end - 1);
  // SQL cannot hold a NUL.
  if (text.includes('\0')) return undefined;
  return text.includes("'") ? text.replaceAll("''", "'") : text;
}
