// The half of `PRAGMA integrity_check` that needs the schema: each row against its constraints and its indexes.
import type { StorageClass } from '../../../storage/value/value.ts';
import type { IndexCursor, Label, Register } from '../../../vm/instructions/operands.ts';
import { STRICT_CLASSES } from '../../../vm/instructions/write.ts';
import { requireCollation } from '../../bind/traits.ts';
import type { Column, Index, Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Plan } from '../../plan.ts';
import type { Generator } from '../generator.ts';
import { statementSite } from './plan-write.ts';
import { type Row, withAffinity } from './row.ts';
import { strictTypeOf } from './row-constraints.ts';
import { emitAppendices } from './site.ts';
import { type IndexEntry, type RowKey, TableAccess } from './table-access.ts';

/** Gives a row of text for each problem. A `quick` check counts the entries of indexes but does not read them. */
export function planIntegrityCheck(tables: readonly Table[], quick: boolean, context: PlannerContext): Plan {
  const site = statementSite(context, true);
  const checkers = tables.map((table) => new TableChecker(new TableAccess(site, table)));
  for (const checker of checkers) checker.checkCounts();
  for (const checker of checkers) checker.checkRows(quick);
  emitAppendices(site);
  const column = { label: quick ? 'quick_check' : 'integrity_check', declaredType: null, origin: undefined };
  return site.generator.plan([column], { countsChanges: false });
}

class TableChecker {
  private readonly access: TableAccess;
  private readonly table: Table;
  private readonly generator: Generator;
  /** The position of the current row in the scan, from 1. */
  private readonly rowNumber: Register;

  constructor(access: TableAccess) {
    this.access = access;
    this.table = access.table;
    this.generator = access.site.generator;
    this.rowNumber = this.generator.register();
    this.generator.useSchema(this.table.schema, false);
  }

  checkCounts(): void {
    const { generator, access } = this;
    const indexes = access.secondaryIndexes.filter((index) => !index.where);
    if (indexes.length === 0) return;
    const rows = generator.register();
    generator.emit({ op: 'CountEntries', cursor: access.cursor, target: rows });
    for (const index of indexes) this.checkCount(index, rows);
  }

  checkRows(quick: boolean): void {
    const { generator, access, table } = this;
    const indexes = quick ? [] : access.secondaryIndexes;
    const partial = new Map(indexes.filter(({ where }) => where).map((index) => [index, generator.register()]));
    for (const target of [this.rowNumber, ...partial.values()]) {
      generator.copy(generator.constant(0), target);
    }
    access.forEachRow((row, key) => {
      this.increment(this.rowNumber);
      if (!quick) this.checkKeyOrder(key);
      for (const [position, column] of table.columns.entries()) {
        if (position !== table.rowidAlias) this.checkColumn(column, () => row(position));
      }
      this.checkConstraints(row);
      for (const index of indexes) this.checkEntry(access.entryOf(index, row), partial.get(index));
    });
    for (const [index, expected] of partial) this.checkCount(index, expected);
  }

  /** Reports a problem, unless the code that `test` emits jumps to its label. A number in `parts` is a register. */
  private reportUnless(test: (ok: Label) => void, ...parts: readonly (string | Register)[]): void {
    const { generator } = this;
    const ok = generator.label();
    test(ok);
    const message = parts
      .map((part) => (typeof part === 'string' ? generator.constant(part) : part))
      .reduce((left, right) => {
        const target = generator.register();
        generator.emit({ op: 'Arithmetic', operator: '||', left, right, target });
        return target;
      });
    generator.emit({ op: 'ResultRow', values: [message] });
    generator.place(ok);
  }

  private increment(counter: Register): void {
    const right = this.generator.constant(1);
    this.generator.emit({ op: 'Arithmetic', operator: '+', left: counter, right, target: counter });
  }

  private jumpIfIdentical(left: readonly Register[], right: readonly Register[], to: Label): void {
    const field = { collation: requireCollation(this.access.site.statement.context, undefined), descending: false };
    this.generator.emit({ op: 'JumpIfSameKey', left, right, key: left.map(() => field), to });
  }

  private checkCount(index: Index, expected: Register): void {
    const target = this.generator.register();
    this.generator.emit({ op: 'CountEntries', cursor: this.access.indexCursor(index), target });
    this.reportUnless(
      (ok) => this.jumpIfIdentical([target], [expected], ok),
      `wrong # of entries in index ${index.name}`,
    );
  }

  private checkKeyOrder(key: RowKey): void {
    const { generator } = this;
    const { cursor } = this.access;
    if (cursor.kind !== 'index') return;
    const previous = key.map(() => generator.register());
    this.reportUnless((to) => {
      generator.emit({ op: 'JumpIfNull', value: previous[0], when: true, to });
      generator.emit({ op: 'JumpIfEntry', cursor, operator: '>', key: previous, to });
    }, `row not in PRIMARY KEY order for ${this.table.name}`);
    for (const [i, value] of key.entries()) generator.copy(value, previous[i]);
  }

  private checkColumn(column: Column, value: () => Register): void {
    const { generator, table } = this;
    const expect = (classes: readonly StorageClass[], problem: string, read = value): void =>
      this.reportUnless(
        (to) => generator.emit({ op: 'JumpIfClass', value: read(), classes, to }),
        `${problem} value in ${table.name}.${column.name}`,
      );
    const type = strictTypeOf(table, column);
    if (column.notNull) expect(['integer', 'real', 'text', 'blob'], 'NULL');
    if (type) expect(['null', STRICT_CLASSES[type]], `non-${type}`);
    else if (column.affinity === 'text') expect(['null', 'text', 'blob'], 'NUMERIC');
    else if (column.affinity !== 'blob') {
      const done = generator.label();
      generator.emit({ op: 'JumpIfClass', value: value(), classes: ['null', 'integer', 'real', 'blob'], to: done });
      expect(['text'], 'TEXT', () => withAffinity(generator, value(), 'numeric'));
      generator.place(done);
    }
  }

  private checkConstraints(row: Row): void {
    const { generator, table } = this;
    const { expressions, site } = this.access;
    if (table.checks.length === 0 || site.statement.context.settings.ignoreCheckConstraints) return;
    this.reportUnless((ok) => {
      const failed = generator.label();
      for (const { expression } of table.checks) {
        generator.jumpIf(expressions.on(row, expression, 'CHECK constraints'), false, false, failed);
      }
      generator.emit({ op: 'Goto', to: ok });
      generator.place(failed);
    }, `CHECK constraint failed in ${table.name}`);
  }

  private checkEntry(entry: IndexEntry, count: Register | undefined): void {
    const { generator, access } = this;
    const { index, fields } = entry;
    const cursor = access.indexCursor(index);
    const done = generator.label();
    access.skipUnlessBelongs(entry, done);
    if (count !== undefined) this.increment(count);
    const checkFound = (ok: Label): void => {
      const ifMissing = generator.label();
      generator.emit({ op: 'FindEntry', cursor, key: fields, ifMissing });
      this.checkSpelling(entry, cursor);
      if (index.unique) this.checkUnique(entry, cursor);
      generator.emit({ op: 'Goto', to: ok });
      generator.place(ifMissing);
    };
    this.reportUnless(checkFound, 'row ', this.rowNumber, ` missing from index ${index.name}`);
    generator.place(done);
  }

  /** Under a collation such as NOCASE, an entry can be found although its text is not the row's. */
  private checkSpelling({ index, fields }: IndexEntry, cursor: IndexCursor): void {
    const { generator } = this;
    const loose = [...fields.keys()].filter((field) => field < index.keyCount && !cursor.key[field].collation.isBinary);
    if (loose.length === 0) return;
    const columns = loose.map((field) => ({ field, target: generator.register(), isReal: false, fallback: null }));
    generator.emit({ op: 'ReadColumns', cursor, columns });
    const [stored, expected] = [columns.map(({ target }) => target), loose.map((field) => fields[field])];
    const message = ['row ', this.rowNumber, ` values differ from index ${index.name}`];
    this.reportUnless((ok) => this.jumpIfIdentical(stored, expected, ok), ...message);
  }

  private checkUnique({ index, fields }: IndexEntry, cursor: IndexCursor): void {
    const { generator } = this;
    const key = fields.slice(0, index.keyCount);
    this.reportUnless((to) => {
      const ifMore = generator.label();
      for (const value of key) generator.emit({ op: 'JumpIfNull', value, when: true, to });
      generator.emit({ op: 'Next', cursor, backward: false, ifMore });
      generator.emit({ op: 'Goto', to });
      generator.place(ifMore);
      generator.emit({ op: 'JumpIfEntry', cursor, operator: '>', key, to });
    }, `non-unique entry in index ${index.name}`);
  }
}
