import { SqliteError } from '../../error.ts';
import type { Index, Table } from '../../planner/catalog/schema.ts';
import type { SampledRecord } from '../../planner/context.ts';
import type { Btree } from '../../storage/btree/btree.ts';
import type { KeyField } from '../../storage/value/collation.ts';
import type { Session } from '../../vm/session/session.ts';

/** Stands in for the size of a table that cannot be read just now. */
const UNKNOWN_ROW_COUNT = 1000;

/** What is known of one table. All but its size stands until that has doubled or halved. */
interface Knowledge {
  rows: number;
  /** What `stampOf` gave when `rows` was measured. */
  stamp: number;
  readonly rowsAtFirst: number;
  sample: readonly SampledRecord[] | undefined;
  /** By the number of fields. */
  readonly repeats: Map<Index, (number | undefined)[]>;
}

/** Tells the planner about the data, from a few pages. It waits for no lock, and leaves damage for a run to report. */
export class Estimator {
  private readonly session: Session;
  private readonly known = new WeakMap<Table, Knowledge>();

  constructor(session: Session) {
    this.session = session;
  }

  rows(table: Table): number {
    return this.knowledgeOf(table)?.rows ?? UNKNOWN_ROW_COUNT;
  }

  repeats(index: Index, fields: number, key: () => readonly KeyField[]): number | undefined {
    const knowledge = this.knowledgeOf(index.table);
    if (knowledge === undefined) return undefined;
    const repeats = knowledge.repeats.get(index) ?? [];
    knowledge.repeats.set(index, repeats);
    repeats[fields] ??= this.measure(index.table, (btree) => btree.estimateRepeats(index.rootPage, key(), fields));
    return repeats[fields];
  }

  sample(table: Table): readonly SampledRecord[] {
    const knowledge = this.knowledgeOf(table);
    if (knowledge === undefined) return [];
    knowledge.sample ??= this.measure(table, (btree) =>
      btree.sampleRecords(table.rootPage, table.clusteredKey !== undefined),
    );
    return knowledge.sample ?? [];
  }

  private knowledgeOf(table: Table): Knowledge | undefined {
    const known = this.known.get(table);
    if (known?.stamp === this.stampOf(table)) return known;
    const rows = this.measure(table, (btree) => btree.estimateEntries(table.rootPage));
    if (rows === undefined) return known;
    const stamp = this.stampOf(table);
    if (known !== undefined && rows <= 2 * known.rowsAtFirst && 2 * rows >= known.rowsAtFirst) {
      return Object.assign(known, { rows, stamp });
    }
    const fresh = { rows, stamp, rowsAtFirst: rows, sample: undefined, repeats: new Map() };
    this.known.set(table, fresh);
    return fresh;
  }

  /** Grows with this connection's writes and rollbacks, and when it has noticed another's commit. */
  private stampOf(table: Table): number {
    return this.session.totalChanges + this.session.databases[table.schema.database].pager.generation;
  }

  private measure<T>(table: Table, read: (btree: Btree) => T): T | undefined {
    const database = this.session.databases[table.schema.database];
    const { settings } = database.pager;
    const { busyTimeout, busyHandler } = settings;
    settings.busyTimeout = 0;
    settings.busyHandler = undefined;
    try {
      return this.session.reading(database, () => read(database.btree));
    } catch (error) {
      if (error instanceof SqliteError) return undefined;
      throw error;
    } finally {
      settings.busyTimeout = busyTimeout;
      settings.busyHandler = busyHandler;
    }
  }
}
