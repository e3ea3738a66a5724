import { sqlError } from '../../../error.ts';
import type { ConflictAction, Insert } from '../../../parser/syntax/write.ts';
import type { Label, Register } from '../../../vm/instructions/operands.ts';
import { ROWID, type Table } from '../../catalog/schema.ts';
import { ForeignKeys } from './foreign-keys.ts';
import { bindInsertSource, forEachSourceRow } from './insert-source.ts';
import { type Row, withAffinity } from './row.ts';
import { defaultValue, RowConstraints } from './row-constraints.ts';
import { chooseRowid, givenRowidOr } from './rowid.ts';
import { noteManyChanges, type Site } from './site.ts';
import { TableAccess } from './table-access.ts';
import { copyTable, findCopiedTable } from './table-copy.ts';
import {
  authorizeWrite,
  findTarget,
  findTargetColumn,
  isGenerated,
  spellTarget,
  unknownColumn,
  type WriteTarget,
} from './target.ts';
import { Triggers } from './triggers.ts';
import { checkUniqueness, type UpsertClause } from './uniqueness.ts';
import { bindUpserts } from './upsert.ts';

/** What a BEFORE trigger sees as the rowid while it has yet to be chosen. */
const UNCHOSEN_ROWID = -1;

interface BoundInsert {
  readonly target: WriteTarget;
  /** Where in a source row each column, or ROWID, has its value. */
  readonly positions: ReadonlyMap<number, number>;
  readonly triggers: Triggers;
  readonly override: ConflictAction | undefined;
}

export function emitInsert(site: Site, statement: Insert, inherited: ConflictAction | undefined): void {
  const target = findTarget(site, statement);
  const { relation } = target;
  if (!authorizeWrite(site, 'insert', target)) return;
  const columns = insertedColumns(target, statement);
  const source = bindInsertSource(site, statement);
  const override = inherited ?? statement.onConflict;
  const triggers = new Triggers(site, target, { action: 'insert', override });
  const hasEffects = triggers.any || site.results?.hasRows === true;
  const access = relation.kind === 'table' ? new TableAccess(site, relation) : undefined;
  if (access && source.kind === 'query' && !hasEffects && !statement.columns && statement.upserts.length === 0) {
    const copied = findCopiedTable(access, source.query, override);
    if (copied) {
      copyTable(access, copied, override);
      return;
    }
  }
  checkWidth(statement, columns.length, source.width);
  if (!access && statement.upserts.length > 0) throw sqlError('cannot UPSERT a view');
  const insert = { target, positions: positionsOf(columns), triggers, override };
  const upserts = access ? bindUpserts(access, statement) : [];
  if (triggers.any) noteManyChanges(site);
  site.results?.open(site.scope, target);
  site.generator.changing = access?.table;
  forEachSourceRow(site, source, { relation, hasEffects }, (values, next) =>
    access ? insertIntoTable(access, insert, upserts, values, next) : insertIntoView(site, insert, values, next),
  );
}

/** The column that each position of a source row is for. */
function insertedColumns(target: WriteTarget, statement: Insert): number[] {
  const { relation } = target;
  if (!statement.columns) {
    const columns = statement.source ? [...target.columns.keys()] : [];
    const alias = relation.kind === 'table' ? relation.rowidAlias : undefined;
    return columns
      .filter((column) => !isGenerated(target, column))
      .map((column) => (column === alias ? ROWID : column));
  }
  return statement.columns.map((name) => {
    const column = findTargetColumn(target, name);
    if (column === undefined) {
      throw unknownColumn(`table ${spellTarget(statement.target)} has no column named ${name.text}`, target, name);
    }
    if (!isGenerated(target, column)) return column;
    throw sqlError(`cannot INSERT into generated column "${target.columns[column].name}"`, { offset: name.start });
  });
}

function checkWidth({ columns, target, source }: Insert, expected: number, found: number): void {
  if (found === expected) return;
  const message = columns
    ? `${found} values for ${expected} columns`
    : `table ${spellTarget(target)} has ${expected} columns but ${found} values were supplied`;
  throw sqlError(message, { offset: source?.start });
}

/** Of two values for one column the first counts, but for the rowid the last. */
function positionsOf(columns: readonly number[]): Map<number, number> {
  const positions = new Map<number, number>();
  for (const [position, column] of columns.entries()) {
    if (column === ROWID || !positions.has(column)) positions.set(column, position);
  }
  return positions;
}

function insertIntoView(site: Site, insert: BoundInsert, source: readonly Register[], next: Label): void {
  const { generator, results } = site;
  const { target, triggers } = insert;
  const none = generator.constant(null);
  const values = target.columns.map(({ affinity }, column) =>
    withAffinity(generator, givenValue(insert, source, column) ?? none, affinity === 'real' ? affinity : 'none'),
  );
  const row: Row = (column) => values[column];
  // A view has no rowid, but one that is given must still be an integer.
  givenRowidOr(site, givenValue(insert, source, ROWID), () => none);
  triggers.fire('before', { new: row }, next);
  results?.addToCount();
  results?.addRow(row);
}

function insertIntoTable(
  access: TableAccess,
  insert: BoundInsert,
  upserts: readonly UpsertClause[],
  source: readonly Register[],
  skipRow: Label,
): void {
  const { site, table, secondaryIndexes: indexes } = access;
  const { triggers, override } = insert;
  const { columns } = table;
  const givenRowid = givenValue(insert, source, ROWID);
  const given = columns.map((column, i) =>
    i === table.rowidAlias
      ? site.generator.constant(null)
      : (givenValue(insert, source, i) ?? defaultValue(site, table, column)),
  );
  const values = given.map((value, i) =>
    i === table.rowidAlias ? value : withAffinity(site.generator, value, columns[i].affinity),
  );
  const constraints = new RowConstraints(access, { override, skipRow });
  if (triggers.anyBefore) {
    const rowid = givenRowidOr(site, givenRowid, () => site.generator.constant(UNCHOSEN_ROWID));
    triggers.fire('before', { new: constraints.preview(rowOf(table, values, rowid)) }, skipRow);
  }
  const rowid = chooseRowid(access, givenRowid);
  const row = constraints.check(rowOf(table, values, rowid));
  const asGiven = rowOf(
    table,
    columns.map(({ affinity }, i) => (affinity === 'real' ? values : given)[i]),
    rowid,
  );
  const checksKey = givenRowid !== undefined || table.clusteredKey !== undefined;
  const entries = checkUniqueness(access, constraints, {
    override,
    skipRow,
    row,
    asGiven,
    indexes,
    checksKey,
    upserts,
  });
  new ForeignKeys(access).countAddition(row);
  access.insertRow(row);
  access.insertEntries(entries);
  access.noteChange('insert', access.keyOf(row));
  site.results?.addToCount();
  site.results?.addRow(row);
  triggers.fire('after', { new: row }, skipRow);
}

function givenValue({ positions }: BoundInsert, source: readonly Register[], column: number): Register | undefined {
  const position = positions.get(column);
  return position === undefined ? undefined : source[position];
}

function rowOf({ rowidAlias }: Table, values: readonly Register[], rowid: Register): Row {
  return (column) => (column === ROWID || column === rowidAlias ? rowid : values[column]);
}
