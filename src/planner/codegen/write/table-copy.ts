// `INSERT INTO a SELECT * FROM b` between tables of one layout, which copies records without decoding them.
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Query } from '../../bind/tree.ts';
import { type Column, ROWID, type Table } from '../../catalog/schema.ts';
import { RowDeleter } from './delete-row.ts';
import { ForeignKeys } from './foreign-keys.ts';
import type { Row } from './row.ts';
import { RowConstraints } from './row-constraints.ts';
import { chooseRowid } from './rowid.ts';
import { noteManyChanges } from './site.ts';
import { TableAccess } from './table-access.ts';
import { checkUniqueness, mayReplace } from './uniqueness.ts';

/** The table whose every row and column the query gives, where its records can stand as they are in the target. */
export function findCopiedTable(
  access: TableAccess,
  inserted: readonly number[],
  query: Query,
  override: ConflictAction | undefined,
): Table | undefined {
  const { table, secondaryIndexes: indexes } = access;
  const from = wholeTable(query);
  if (!from || query.kind !== 'select' || from === table || from.schema !== table.schema) return undefined;
  if (from.clusteredKey || table.clusteredKey || from.rowidAlias !== table.rowidAlias) return undefined;
  if (from.columns.length !== table.columns.length || inserted.length !== table.columns.length) return undefined;
  const isAlike = query.outputs.every((output, i) => {
    const column = i === table.rowidAlias ? ROWID : i;
    const isInPlace = output.kind === 'column' && output.source === query.from[0].source && output.column === column;
    return isInPlace && inserted[i] === column && storesAlike(from.columns[i], table.columns[i], override);
  });
  if (!isAlike) return undefined;
  const mayChangeSource =
    mayReplace(table, { indexes, checksKey: true, override }) && new RowDeleter(access, true).hasEffects;
  return mayChangeSource ? undefined : from;
}

function wholeTable(query: Query): Table | undefined {
  if (query.kind !== 'select' || query.from.length !== 1) return undefined;
  const { where, orderBy, aggregates, windows, distinct, limit } = query;
  const [{ source }] = query.from;
  const isWhole = where.length === 0 && orderBy.length === 0 && !(aggregates || windows || distinct || limit);
  return isWhole && source.kind === 'table' && !source.indexHint ? source.table : undefined;
}

function storesAlike(from: Column, to: Column, override: ConflictAction | undefined): boolean {
  const mayTakeDefault = to.notNull && !from.notNull && (override ?? to.notNull) === 'replace';
  return (
    from.affinity === to.affinity &&
    from.fallback === to.fallback &&
    !(from.generated || to.generated || mayTakeDefault)
  );
}

/** Only the columns that the target's constraints and indexes need are read. */
export function copyTable(access: TableAccess, from: Table, override: ConflictAction | undefined): void {
  const { site, table, secondaryIndexes: indexes } = access;
  const { generator } = site;
  const source = new TableAccess(site, from);
  const checksKey = table.rowidAlias !== undefined;
  noteManyChanges(site);
  generator.explain(`SCAN ${from.name}`);
  source.forEachRow((stored) =>
    generator.block((skipRow) => {
      const rowid = chooseRowid(access, checksKey ? stored(ROWID) : undefined);
      const values: Row = (column) => (column === ROWID || column === table.rowidAlias ? rowid : stored(column));
      const constraints = new RowConstraints(access, { override, skipRow });
      const row = constraints.check(values, (column) => from.columns[column].notNull === undefined);
      const entries = checkUniqueness(access, constraints, { override, skipRow, row, indexes, checksKey });
      new ForeignKeys(access).countAddition(row);
      access.copyRow(source, rowid);
      access.insertEntries(entries);
      access.noteChange('insert', [rowid]);
      site.results?.addToCount();
    }),
  );
}
