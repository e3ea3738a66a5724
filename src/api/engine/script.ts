// Runs a script one statement at a time, so that its size costs no memory.
import { positionAt, SqliteError } from '../../error.ts';
import type { Engine } from './engine.ts';
import { LiteralInserts } from './literal-inserts.ts';
import { PreparedStatement } from './prepared-statement.ts';
import { nextStatement } from './statement-text.ts';

type Runner = (statement: PreparedStatement) => void;

/** `run` says how to run a statement that may have parameters. An error names the whole script, and the place in it. */
export function runScript(engine: Engine, script: string, run: Runner): void {
  engine.requireOpen();
  const inserts = new LiteralInserts(engine, script);
  for (let start = nextStatement(script, 0); start !== undefined; ) {
    try {
      start = nextStatement(script, inserts.run(start) ?? runStatement(engine, script, start, run));
    } catch (error) {
      throw placeInScript(error, script, start ?? 0);
    }
  }
}

/** Runs a statement with NULL for every parameter, as `sqlite3_exec` does. */
export function runWithNulls(statement: PreparedStatement): void {
  statement.execute(statement.program.parameters.names.map(() => null));
}

/** Returns where it ends. A script of one statement, such as BEGIN, is likely to come again, so it is cached. */
function runStatement(engine: Engine, script: string, start: number, run: Runner): number {
  const cached = start === 0 ? engine.findCompiled(script) : undefined;
  const parsed = cached === undefined ? engine.parse(script, start) : undefined;
  const end = parsed?.end ?? script.length;
  const isLone = start === 0 && nextStatement(script, end) === undefined;
  const use = cached ?? { program: engine.compileParsed(parsed, isLone ? script : undefined), literals: undefined };
  run(new PreparedStatement(engine, parsed?.sql ?? script, use));
  return end;
}

function placeInScript(error: unknown, script: string, start: number): unknown {
  if (!(error instanceof SqliteError)) return error;
  const within = error.sql !== undefined && script.startsWith(error.sql, start) ? error.position?.offset : undefined;
  return Object.assign(error, { sql: script, position: positionAt(script, start + (within ?? 0)) });
}
