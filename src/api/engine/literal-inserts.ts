// A dump is mostly `INSERT INTO t VALUES (literals);` over and over. Parsing and planning each one would cost ten times
// what running it does, so their values are read straight from the tokens and given to one program.
import { SqliteError } from '../../error.ts';
import { scanToken, type Token } from '../../parser/lexer/lexer.ts';
import * as T from '../../parser/lexer/tokens.ts';
import type { PreloadedInsert } from '../../planner/codegen/write/insert-source.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../../vm/runtime/registers.ts';
import type { CompiledStatement } from './compiled-statement.ts';
import type { Engine } from './engine.ts';
import { isWithinLimits, readLiteral } from './literal-values.ts';
import { PreparedStatement } from './prepared-statement.ts';

/** Tokens that cannot come between INSERT and a VALUES that is its whole source. */
const NOT_IN_HEAD = new Set([T.EndOfInput, T.Semicolon, T.Illegal, T.Variable, T.SELECT, T.WITH, T.DEFAULT]);

/** Runs those statements of one script that insert rows of literals. */
export class LiteralInserts {
  private readonly engine: Engine;
  private readonly script: string;
  /** The latest statement's text up to its first value, and the programs for one row and for many that go with it. */
  private head: string | undefined;
  private width = 0;
  private oneRow: PreparedStatement | undefined;
  private manyRows: CompiledStatement | undefined;
  private readonly values = nulls(0);
  private readonly rows: Value[][] = [];

  constructor(engine: Engine, script: string) {
    this.engine = engine;
    this.script = script;
  }

  /**
   * Runs the statement at `start` and returns where it ends. Does nothing and returns undefined where it is of another
   * form, is faulty, or must be seen as it was written.
   */
  run(start: number): number | undefined {
    const { engine, script, head, values, rows } = this;
    if (engine.tracer !== undefined || engine.authorizer !== undefined) return undefined;
    const isRepeat = head !== undefined && script.startsWith(head, start);
    const rowStart = isRepeat ? start + head.length : endOfHead(script, start);
    const end = rowStart === undefined ? undefined : this.readRows(rowStart);
    if (end === undefined || !isWithinLimits(end - start, engine.limits)) return undefined;
    if (!isRepeat || values.length !== this.width) {
      this.head = script.slice(start, rowStart);
      this.width = values.length;
      this.oneRow = this.manyRows = undefined;
    }
    const statement = this.prepare(start, end);
    statement?.execute(rows.length === 0 ? values : []);
    return statement && end;
  }

  /** A fault is left for the ordinary path to report, in the user's own text. */
  private prepare(start: number, end: number): PreparedStatement | undefined {
    const { engine } = this;
    try {
      if (this.rows.length === 0) {
        this.oneRow ??= new PreparedStatement(engine, this.withRowOf('?'));
        return this.oneRow;
      }
      if (this.manyRows?.generation !== engine.generation) this.manyRows = this.compileForRows();
      // If another connection changes the schema, the statement is prepared again from its own text.
      return (
        this.manyRows &&
        new PreparedStatement(engine, this.script.slice(start, end), { program: this.manyRows, literals: undefined })
      );
    } catch (error) {
      if (error instanceof SqliteError) return undefined;
      throw error;
    }
  }

  private withRowOf(value: string): string {
    return `${this.head}${this.values.map(() => value).join()})`;
  }

  private compileForRows(): CompiledStatement | undefined {
    const parsed = this.engine.parse(this.withRowOf('NULL'), 0);
    if (parsed?.statement.kind !== 'insert') return undefined;
    const statement: PreloadedInsert = { ...parsed.statement, rows: this.rows };
    return this.engine.compileParsed({ ...parsed, statement }, undefined);
  }

  /** Reads the first row into `values` and, where there are more, all into `rows`. Returns where the statement ends. */
  private readRows(start: number): number | undefined {
    const { script, values, rows } = this;
    if (rows.length > 0) rows.length = 0;
    let token = readRow(script, start, values);
    if (token?.tokenType === T.Comma) rows.push([...values]);
    while (token?.tokenType === T.Comma) {
      const bracket = scanToken(script, token.end);
      const row = nulls(values.length);
      token = bracket.tokenType === T.LeftBracket ? readRow(script, bracket.end, row) : undefined;
      if (row.length !== values.length) return undefined;
      rows.push(row);
    }
    return token?.tokenType === T.Semicolon || token?.tokenType === T.EndOfInput ? token.end : undefined;
  }
}

/** Reads `literal, ...)` into `values`, and returns the token after it. */
function readRow(script: string, start: number, values: Value[]): Token | undefined {
  let count = 0;
  let token: Token;
  let at = start;
  do {
    const end = readLiteral(script, at, values, count++);
    if (end === undefined) return undefined;
    token = scanToken(script, end);
    at = token.end;
  } while (token.tokenType === T.Comma);
  if (values.length > count) values.length = count;
  return token.tokenType === T.RightBracket ? scanToken(script, at) : undefined;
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
