// Runs a script one statement at a time, so that its size costs no memory.
import { positionAt, SqliteError } from '../../error.ts';
import type { Engine } from './engine.ts';
import { LiteralInserts } from './literal-inserts.ts';
import { PreparedStatement } from './prepared-statement.ts';
import { nextStatement } from './statement-text.ts';

/** Calls `run` for each statement. An error names the whole script, and the place in it. */
export function runScript(engine: Engine, script: string, run: (statement: PreparedStatement) => void): void {
  engine.requireOpen();
  const whole = engine.findCompiled(script);
  let start = nextStatement(script, 0);
  const first = start;
  const inserts = new LiteralInserts(engine, script);
  while (start !== undefined) {
    let statement: PreparedStatement | undefined;
    let next: number | undefined;
    try {
      const end = inserts.run(start);
      if (end !== undefined) {
        start = nextStatement(script, end);
        continue;
      }
      if (whole === undefined) {
        const parsed = engine.parse(script, start);
        next = parsed && nextStatement(script, parsed.end);
        // A lone statement, such as BEGIN, is likely to come again.
        const isLone = start === 0 && next === undefined;
        const program = engine.compileParsed(parsed, isLone ? script : undefined);
        statement = new PreparedStatement(engine, parsed?.sql ?? '', program);
      }
      run(statement ?? new PreparedStatement(engine, script.slice(first), whole));
    } catch (error) {
      throw placeInScript(error, script, start);
    }
    start = next;
  }
}

/** Runs a statement with NULL for every parameter, as `sqlite3_exec` does. */
export function runWithNulls(statement: PreparedStatement): void {
  statement.execute(statement.program.parameters.names.map(() => null));
}

function placeInScript(error: unknown, script: string, start: number): unknown {
  if (!(error instanceof SqliteError)) return error;
  const within = error.sql !== undefined && script.startsWith(error.sql, start) ? error.position?.offset : undefined;
  return Object.assign(error, { sql: script, position: positionAt(script, start + (within ?? 0)) });
}
