import type { Statement } from '../../index.ts';
import { writeGrid } from './output/grid.ts';
import { writePlanTree } from './output/plan-tree.ts';
import { writeResult } from './output/write-result.ts';
import type { Shell } from './shell.ts';

/** Runs a statement and writes its result, with whatever `.eqp`, `.changes` and `.timer` add. */
export function runStatement(shell: Shell, statement: Statement): void {
  const { db, switches, out } = shell;
  if (switches.eqp && !statement.isExplain) {
    writePlanTree(shell.rows(db.prepare(`EXPLAIN QUERY PLAN ${statement.sql}`)), out);
  }
  const stopwatch = switches.timer ? startStopwatch() : undefined;
  if (statement.columnCount === 0) statement.execute();
  else writeRows(shell, statement);
  if (switches.changes) out.line(`changes: ${db.changes}   total_changes: ${db.totalChanges}`);
  if (stopwatch) shell.stdout.line(shell.stdout.paint('dim', stopwatch()));
}

function writeRows(shell: Shell, statement: Statement): void {
  const to = shell.destination;
  const result = { names: statement.columnNames, rows: shell.rows(statement) };
  if (!statement.isExplain) writeResult(result, to);
  else if (result.names.at(-1) === 'detail') writePlanTree(result.rows, to.sink);
  else writeGrid('column', result, { ...to, format: { ...to.format, headers: true, nullText: '', widths: [] } });
}

function startStopwatch(): () => string {
  const start = performance.now();
  const usage = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(usage);
    const real = (performance.now() - start) / 1e3;
    return `Run Time: real ${real.toFixed(3)} user ${(user / 1e6).toFixed(6)} sys ${(system / 1e6).toFixed(6)}`;
  };
}
