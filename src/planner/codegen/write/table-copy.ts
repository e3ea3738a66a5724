// `INSERT INTO a SELECT * FROM b` between tables of one layout, which copies records without decoding them.
import type { Expression } from '../../../parser/syntax/expression.ts';
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import { columnOf, sameExpr, sameExprs } from '../../bind/expr.ts';
import type { Expr, Query } from '../../bind/tree.ts';
import { type Column, ROWID, type Table } from '../../catalog/schema.ts';
import { RowDeleter } from './delete-row.ts';
import { ForeignKeys } from './foreign-keys.ts';
import type { Row } from './row.ts';
import { RowConstraints } from './row-constraints.ts';
import { chooseRowid } from './rowid.ts';
import { noteManyChanges } from './site.ts';
import { TableAccess } from './table-access.ts';
import { checkUniqueness, mayReplace } from './uniqueness.ts';

/**
 * The table whose every row and column the query gives, where its records can stand as they are in the target. As in
 * SQLite, that allows generated columns if both tables compute them alike.
 */
export function findCopiedTable(
  access: TableAccess,
  query: Query,
  override: ConflictAction | undefined,
): Table | undefined {
  const { table, secondaryIndexes: indexes } = access;
  const from = wholeTable(query);
  if (!from || from === table || from.schema !== table.schema || from.clusteredKey || table.clusteredKey)
    return undefined;
  const isAlike =
    from.rowidAlias === table.rowidAlias &&
    from.columns.length === table.columns.length &&
    from.columns.every(
      (column, i) => storesAlike(column, table.columns[i], override) && generatesAlike(access, from, i),
    );
  if (!isAlike || (table.columns.some(({ generated }) => generated) && !isUnconstrained(table, override)))
    return undefined;
  const replaces = mayReplace(table, { indexes, checksKey: true, override });
  return replaces && new RowDeleter(access, true).hasEffects ? undefined : from;
}

/** Only into such a table does SQLite copy without first counting the values against the columns that take any. */
function isUnconstrained(table: Table, override: ConflictAction | undefined): boolean {
  const action = override ?? table.rowidConflict;
  const hasFreeIndexes = table.indexes.every(({ unique }) => !unique && table.rowidAlias !== undefined);
  return hasFreeIndexes && table.foreignKeys.length === 0 && (action === 'abort' || action === 'rollback');
}

function wholeTable(query: Query): Table | undefined {
  if (query.kind !== 'select' || query.from.length !== 1) return undefined;
  const { where, orderBy, aggregates, windows, distinct, limit } = query;
  const [{ source }] = query.from;
  const isWhole = where.length === 0 && orderBy.length === 0 && !(aggregates || windows || distinct || limit);
  if (!isWhole || source.kind !== 'table' || source.indexHint) return undefined;
  const columns = source.columns.map((_, column) => columnOf(source, column));
  return sameExprs(query.outputs, columns) ? source.table : undefined;
}

function storesAlike(from: Column, to: Column, override: ConflictAction | undefined): boolean {
  const mayTakeDefault = to.notNull && !from.notNull && (override ?? to.notNull) === 'replace';
  return from.affinity === to.affinity && from.fallback === to.fallback && from.field === to.field && !mayTakeDefault;
}

function generatesAlike({ table, expressions }: TableAccess, from: Table, column: number): boolean {
  const [theirs, ours] = [from, table].map(({ columns }) => columns[column].generated?.expression);
  if (!theirs || !ours) return theirs === ours;
  const haveSameNames = from.columns.every(
    ({ name, collation }, i) => name === table.columns[i].name && collation === table.columns[i].collation,
  );
  const bind = (expression: Expression): Expr => expressions.bind(expression, 'generated columns');
  return haveSameNames && sameExpr(bind(theirs), bind(ours));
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
