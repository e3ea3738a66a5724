// The checks that a new row repeats no rowid and no unique key, and what each conflict clause does where it would.
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Label } from '../../../vm/instructions/operands.ts';
import { type Index, ROWID, type Table } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import { RowDeleter } from './delete-row.ts';
import type { Row } from './row.ts';
import { type ConflictPolicy, emitViolation, type RowConstraints, type Violation } from './row-constraints.ts';
import { noteManyChanges } from './site.ts';
import type { IndexEntry, RowKey, TableAccess } from './table-access.ts';

export type UniqueKey = Index | 'rowid';

export interface UpsertClause {
  /** Undefined where the clause is for every key that no earlier one names. */
  readonly key: UniqueKey | undefined;
  /** Emits DO UPDATE, with the table's cursor on the row that is in the way. Undefined for DO NOTHING. */
  readonly update: ((excluded: Row, existing: RowKey) => void) | undefined;
}

interface UniquenessRequest extends ConflictPolicy {
  readonly row: Row;
  /** The secondary indexes in which the row gets an entry. */
  readonly indexes: readonly Index[];
  /** Whether the row's own key may be taken. */
  readonly checksKey: boolean;
  /** The row that an UPDATE is changing, which is in nobody's way. */
  readonly oldKey?: RowKey;
  readonly upserts?: readonly UpsertClause[];
  /** The row before affinities, which is what `excluded` holds where the rowid is the first thing checked. */
  readonly asGiven?: Row;
}

export function uniqueViolation(table: Table, key: UniqueKey): Violation {
  const failed = (columns: readonly string[]): string =>
    `UNIQUE constraint failed: ${columns.map((name) => `${table.name}.${name}`).join(', ')}`;
  if (key === 'rowid') {
    if (table.rowidAlias === undefined) return { code: 'SQLITE_CONSTRAINT_ROWID', message: failed(['rowid']) };
    return { code: 'SQLITE_CONSTRAINT_PRIMARYKEY', message: failed([table.columns[table.rowidAlias].name]) };
  }
  const code = key.origin === 'pk' ? 'SQLITE_CONSTRAINT_PRIMARYKEY' : 'SQLITE_CONSTRAINT_UNIQUE';
  const names = key.columns.slice(0, key.keyCount).flatMap(({ column }) => table.columns[column ?? ROWID]?.name ?? []);
  if (names.length === key.keyCount) return { code, message: failed(names) };
  return { code, message: `UNIQUE constraint failed: index '${key.name.replaceAll("'", "''")}'` };
}

function isOwnKey(table: Table, key: UniqueKey): boolean {
  return key === 'rowid' || key === table.clusteredKey;
}

function declaredAction(table: Table, key: UniqueKey): ConflictAction {
  return key === 'rowid' ? table.rowidConflict : (key.unique ?? 'abort');
}

type KeySelection = Pick<UniquenessRequest, 'indexes' | 'checksKey' | 'override'>;

function uniqueKeys(table: Table, { indexes, checksKey }: KeySelection): UniqueKey[] {
  const keys = table.indexes.filter((index) =>
    index === table.clusteredKey ? checksKey : index.unique && indexes.includes(index),
  );
  return checksKey && !table.clusteredKey ? ['rowid', ...keys] : keys;
}

export function mayReplace(table: Table, request: KeySelection): boolean {
  return uniqueKeys(table, request).some((key) => (request.override ?? declaredAction(table, key)) === 'replace');
}

/**
 * Keys that an upsert names go first. Otherwise the rowid does, unless it alone is declared to REPLACE: nothing is
 * deleted while another key could still refuse the row.
 */
function checkOrder(table: Table, request: UniquenessRequest): UniqueKey[] {
  const keys = uniqueKeys(table, request);
  const named = (request.upserts ?? []).flatMap(({ key }) => (key && keys.includes(key) ? [key] : []));
  const rest = keys.filter((key) => !named.includes(key));
  const isCaught = request.upserts?.some(({ key }) => key === undefined);
  if (rest[0] === 'rowid' && table.rowidConflict === 'replace' && !request.override && !isCaught) {
    return [...new Set(named), ...rest.slice(1), 'rowid'];
  }
  return [...new Set(named), ...rest];
}

/** Returns the row's entries in `request.indexes`. */
export function checkUniqueness(
  access: TableAccess,
  constraints: RowConstraints,
  request: UniquenessRequest,
): IndexEntry[] {
  return new UniquenessChecker(access, constraints, request).checkAll();
}

class UniquenessChecker {
  private readonly access: TableAccess;
  private readonly generator: Generator;
  private readonly constraints: RowConstraints;
  private readonly request: UniquenessRequest;
  private readonly entries = new Map<Index, IndexEntry>();
  private readonly order: readonly UniqueKey[];
  private hasRunSubprograms = false;

  constructor(access: TableAccess, constraints: RowConstraints, request: UniquenessRequest) {
    this.access = access;
    this.generator = access.site.generator;
    this.constraints = constraints;
    this.request = request;
    this.order = checkOrder(access.table, request);
  }

  checkAll(): IndexEntry[] {
    const { order } = this;
    for (const key of order) this.onConflict(key, (existing) => this.resolve(key, existing));
    if (this.hasRunSubprograms) this.checkAgain(order.filter((key) => key !== 'rowid'));
    this.constraints.checkTypes(this.request.row);
    return this.request.indexes.map((index) => this.entryIn(index));
  }

  /** A trigger of a row that REPLACE deleted may have put another in the way, even of a rowid that was free. */
  private checkAgain(indexes: readonly UniqueKey[]): void {
    const keys: readonly UniqueKey[] = this.access.table.clusteredKey ? indexes : ['rowid', ...indexes];
    for (const key of keys) this.onConflict(key, () => this.refuse(key, 'abort'));
  }

  private entryIn(index: Index): IndexEntry {
    this.constraints.checkTypes(this.request.row);
    const entry = this.entries.get(index) ?? this.access.entryOf(index, this.request.row);
    this.entries.set(index, entry);
    return entry;
  }

  /** `handle` emits what to do where another row has the key. */
  private onConflict(key: UniqueKey, handle: (existing: RowKey) => void): void {
    const { access, generator } = this;
    const { row, oldKey } = this.request;
    const done = generator.label();
    let existing: RowKey;
    if (key === 'rowid' || key === access.table.clusteredKey) {
      if (key !== 'rowid') this.constraints.checkTypes(row);
      existing = access.keyOf(row);
      access.seek(existing, done);
    } else {
      this.findEntry(this.entryIn(key), done);
      existing = access.readKey(key);
    }
    if (oldKey) access.jumpIfSameRow(existing, oldKey, done);
    handle(existing);
    generator.place(done);
  }

  private findEntry(entry: IndexEntry, ifMissing: Label): void {
    const { access, generator } = this;
    const key = entry.fields.slice(0, entry.index.keyCount);
    access.skipUnlessBelongs(entry, ifMissing);
    for (const value of key) generator.emit({ op: 'JumpIfNull', value, when: true, to: ifMissing });
    generator.emit({ op: 'FindEntry', cursor: access.indexCursor(entry.index), key, ifMissing });
  }

  private clauseFor(key: UniqueKey): UpsertClause | undefined {
    return this.request.upserts?.find((clause) => clause.key === undefined || clause.key === key);
  }

  /** An upsert counts as IGNORE, as the new row is dropped either way. */
  private actionFor(key: UniqueKey): ConflictAction {
    return this.clauseFor(key) ? 'ignore' : (this.request.override ?? declaredAction(this.access.table, key));
  }

  private resolve(key: UniqueKey, existing: RowKey): void {
    const { access, generator } = this;
    const { row, asGiven = row, skipRow } = this.request;
    const clause = this.clauseFor(key);
    const action = this.actionFor(key);
    if (action !== 'replace' && !clause?.update) {
      this.refuse(key, action);
      return;
    }
    if (!isOwnKey(access.table, key)) this.seekOwner(existing);
    if (clause?.update) {
      clause.update(this.constraints.hasConverted ? row : asGiven, existing);
      generator.emit({ op: 'Goto', to: skipRow });
    } else {
      this.replace(key, existing);
    }
  }

  private refuse(key: UniqueKey, action: ConflictAction): void {
    emitViolation(this.generator, uniqueViolation(this.access.table, key), action, this.request.skipRow);
  }

  private seekOwner(key: RowKey): void {
    const { generator } = this;
    const [missing, found] = [generator.label(), generator.label()];
    this.access.seek(key, missing);
    generator.emit({ op: 'Goto', to: found });
    generator.place(missing);
    generator.emit({ op: 'Fail', code: 'SQLITE_CORRUPT_INDEX', message: 'database disk image is malformed' });
    generator.place(found);
  }

  /** The new row will take the old one's place, so only the old one's index entries need go. */
  private makeWayForOverwrite(key: RowKey): void {
    const { access } = this;
    if (access.secondaryIndexes.length === 0) return;
    const old = access.read(key);
    this.generator.needsStatementJournal();
    access.deleteEntries(access.secondaryIndexes.map((index) => access.entryOf(index, old)));
  }

  private replace(key: UniqueKey, other: RowKey): void {
    const { access, generator } = this;
    const deleter = new RowDeleter(access, true);
    const isSureToInsert = this.order
      .slice(this.order.indexOf(key))
      .every((later) => this.actionFor(later) === 'replace');
    if (isSureToInsert && !deleter.hasEffects && !this.request.oldKey && isOwnKey(access.table, key)) {
      this.makeWayForOverwrite(other);
      return;
    }
    generator.needsStatementJournal();
    if (deleter.hasEffects) {
      noteManyChanges(access.site);
      this.hasRunSubprograms = true;
    }
    const emit = (): void => generator.block((done) => deleter.emit(other, done));
    // SQLite lets no trigger change the table while an UPDATE clears its way in an index.
    if (deleter.firesTriggers && this.request.oldKey && key !== 'rowid') access.whilePinned(emit);
    else emit();
  }
}
