// AUTOINCREMENT. A statement reads each counter from sqlite_sequence as it starts, keeps it in a variable that its
// triggers share, and writes it back as it ends.
import { SqliteError } from '../../../error.ts';
import { BINARY } from '../../../storage/value/collation.ts';
import type { Label, Register, TableCursor } from '../../../vm/instructions/operands.ts';
import type { ComparisonOperator } from '../../../vm/instructions/query.ts';
import type { Table } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import { emitLater, type Site } from './site.ts';

const SEQUENCE_TABLE = 'sqlite_sequence';

/** The largest rowid that a table has ever had. */
export class Sequence {
  private readonly generator: Generator;
  private readonly variable: number;

  constructor({ generator, statement }: Site, table: Table) {
    sequenceTable(table);
    this.generator = generator;
    this.variable = statement.variableFor(table, statement.sequences);
  }

  read(): Register {
    const target = this.generator.register();
    this.generator.emit({ op: 'ReadVariable', variable: this.variable, target });
    return target;
  }

  raiseTo(rowid: Register): void {
    const { generator, variable } = this;
    const done = generator.label();
    jumpIf(generator, rowid, '<=', this.read(), done);
    generator.emit({ op: 'WriteVariable', variable, value: rowid });
    generator.place(done);
  }
}

function sequenceTable({ schema }: Table): Table {
  const table = schema.relations.get(SEQUENCE_TABLE);
  if (table?.kind === 'table' && !table.clusteredKey && table.columns.length === 2) return table;
  throw new SqliteError('SQLITE_CORRUPT_SEQUENCE', undefined, { hint: 'sqlite_sequence is missing or altered' });
}

function jumpIf(generator: Generator, left: Register, operator: ComparisonOperator, right: Register, to: Label): void {
  const collation = BINARY['UTF-8'];
  generator.emit({ op: 'JumpIfCompare', left, operator, right, affinity: 'none', collation, orNull: false, to });
}

/** A table's row in sqlite_sequence as it was found. Both registers are NULL where there was none. */
interface Counter {
  readonly name: Register;
  readonly variable: number;
  readonly cursor: TableCursor;
  readonly rowid: Register;
  readonly start: Register;
}

/** Surrounds a whole statement with the loading and saving of the counters that it turns out to use. */
export function withSequences(site: Site, body: () => void): void {
  const { generator, statement } = site;
  const counters: Counter[] = [];
  if (statement.context.catalog.schemas.some((schema) => schema.relations.has(SEQUENCE_TABLE))) {
    emitLater(site, () => {
      for (const counter of counters) load(generator, counter);
    });
  }
  body();
  for (const [table, variable] of [...statement.sequences].reverse()) {
    const cursor = generator.openTable(sequenceTable(table));
    if (cursor.kind !== 'table') continue;
    const name = generator.constant(table.name);
    counters.push({ name, variable, cursor, rowid: generator.register(), start: generator.register() });
  }
  for (const counter of counters) save(generator, counter);
}

function load(generator: Generator, { name, variable, cursor, rowid, start }: Counter): void {
  const [top, done, found] = [generator.label(), generator.label(), generator.label()];
  const [rowName, value] = [generator.register(), generator.register()];
  const columns = [rowName, value].map((target, field) => ({ field, target, isReal: false, fallback: null }));
  generator.emit({ op: 'WriteVariable', variable, value: generator.constant(0) });
  generator.emit({ op: 'Rewind', cursor, backward: false, ifEmpty: done });
  generator.place(top);
  generator.emit({ op: 'ReadColumns', cursor, columns });
  jumpIf(generator, rowName, '=', name, found);
  generator.emit({ op: 'Next', cursor, backward: false, ifMore: top });
  generator.emit({ op: 'Goto', to: done });
  generator.place(found);
  generator.emit({ op: 'ReadRowid', cursor, target: rowid });
  generator.emit({ op: 'Cast', value, affinity: 'integer', target: start });
  generator.emit({ op: 'JumpIfNull', value: start, when: true, to: done });
  generator.emit({ op: 'WriteVariable', variable, value: start });
  generator.place(done);
}

function save(generator: Generator, { name, variable, cursor, rowid, start }: Counter): void {
  const [write, done] = [generator.label(), generator.label()];
  const value = generator.register();
  generator.emit({ op: 'ReadVariable', variable, target: value });
  jumpIf(generator, value, '<=', start, done);
  generator.emit({ op: 'JumpIfNull', value: rowid, when: false, to: write });
  generator.emit({ op: 'NewRowid', cursor, after: undefined, target: rowid });
  generator.place(write);
  generator.emit({ op: 'InsertRow', cursor, rowid, values: [name, value] });
  generator.place(done);
}
