// The modes that write each row as it comes, byte for byte as `sqlite3` does.
import { toText } from '../../../storage/value/convert.ts';
import type { Value } from '../../../storage/value/value.ts';
import { quoteValue } from '../../../vm/functions/encodings.ts';
import { displayWidth, pad } from './display-text.ts';
import { cellText, type Destination, type Result, shown } from './result.ts';
import { exactLiteral, nameIfNeeded } from './sql-literal.ts';

/** As in `sqlite3`, a result with no rows has no header either. */
function writeSeparated({ names, rows }: Result, { sink, format }: Destination, spell: (value: Value) => string): void {
  const write = (row: readonly Value[]): void =>
    sink.write(row.map(spell).join(format.separator) + format.rowSeparator);
  let needsHeader = format.headers === true;
  for (const row of rows) {
    if (needsHeader) write(names);
    needsHeader = false;
    write(row);
  }
}

export function writeList(result: Result, to: Destination): void {
  writeSeparated(result, to, (value) => cellText(value, to));
}

export function writeCsv(result: Result, to: Destination): void {
  writeSeparated(result, to, (value) => {
    const text = cellText(value, to);
    const bare = value === null || (/^[!#-&(-~]+$/.test(text) && !text.includes(to.format.separator));
    return bare ? text : `"${text.replaceAll('"', '""')}"`;
  });
}

export function writeQuoted(result: Result, to: Destination): void {
  writeSeparated(result, to, (value) =>
    shown(typeof value === 'string' ? quoteValue(value) : exactLiteral(value), to.sink),
  );
}

export function writeInserts({ names, rows }: Result, { sink, format }: Destination): void {
  const target = nameIfNeeded(format.table) + (format.headers ? `(${names.map(nameIfNeeded).join(',')})` : '');
  for (const row of rows) sink.line(shown(`INSERT INTO ${target} VALUES(${row.map(exactLiteral).join(',')});`, sink));
}

function jsonValue(value: Value): string {
  if (value === null) return 'null';
  return typeof value === 'string' || value instanceof Uint8Array ? JSON.stringify(toText(value)) : quoteValue(value);
}

export function writeJson({ names, rows }: Result, { sink }: Destination): void {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  let before = '[';
  for (const row of rows) {
    sink.write(before + shown(`{${row.map((value, i) => keys[i] + jsonValue(value)).join(',')}}`, sink));
    before = ',\n';
  }
  if (before !== '[') sink.line(']');
}

const LEAST_LABEL_WIDTH = 5;

export function writeLines({ names, rows }: Result, to: Destination): void {
  const { sink } = to;
  const labels = names.map((name) => shown(name, sink));
  const width = Math.max(LEAST_LABEL_WIDTH, ...labels.map(displayWidth));
  const starts = labels.map((label) => `${pad(label, width, 'right', sink.paint('bold', label))} = `);
  let before = '';
  for (const row of rows) {
    sink.write(before + row.map((value, i) => `${starts[i]}${cellText(value, to)}\n`).join(''));
    before = '\n';
  }
}
