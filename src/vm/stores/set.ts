import type { KeyField } from '../../storage/value/collation.ts';
import { compareValues } from '../../storage/value/compare.ts';
import type { Value } from '../../storage/value/value.ts';
import { NO_VALUES } from '../runtime/registers.ts';
import { KeyTable, NOT_FOUND } from './key-table.ts';
import { sortRows } from './sort-rows.ts';
import { SpillTree } from './spill-tree.ts';
import type { RowStore, StoreContext } from './store.ts';

/** Distinct keys, in a hash table or, where they cannot be hashed or do not fit, in a temporary B-tree. */
export class SetStore implements RowStore {
  values = NO_VALUES;
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly context: StoreContext;
  private readonly table: KeyTable;
  private tree: SpillTree | undefined = undefined;
  private hasNulls = false;
  private order: Int32Array | undefined = undefined;
  private position = 0;

  constructor(key: readonly KeyField[], context: StoreContext) {
    this.key = key;
    this.context = context;
    this.table = new KeyTable(key);
  }

  open(): void {
    this.close();
  }

  has(key: readonly Value[]): boolean {
    return this.tree === undefined ? this.table.find(key) !== NOT_FOUND : this.tree.seek(key);
  }

  /** Returns false where it was there already. */
  add(key: readonly Value[]): boolean {
    if (this.has(key)) return false;
    for (let i = 0; i < this.key.length; i++) if (key[i] === null) this.hasNulls = true;
    if (this.tree !== undefined) this.tree.add(key);
    else this.table.addMissed(key);
    if (this.table.isFull(this.context.storeBudget)) this.moveToTree();
    return true;
  }

  /** SQL's IN. */
  test(key: readonly Value[]): 0 | 1 | null {
    let keyHasNulls = false;
    for (let i = 0; i < this.key.length; i++) if (key[i] === null) keyHasNulls = true;
    if (!keyHasNulls && this.has(key)) return 1;
    if (!keyHasNulls && !this.hasNulls) return 0;
    if (this.key.length === 1) return this.tree === undefined && this.table.keys.count === 0 ? 0 : null;
    return this.mightHold(key) ? null : 0;
  }

  first(): boolean {
    const { table, tree, key } = this;
    if (tree !== undefined) {
      this.values = tree.row;
      this.at = 0;
      return tree.first();
    }
    if (this.order?.length !== table.keys.count) this.order = sortRows(table.keys, key);
    this.position = -1;
    return this.next();
  }

  next(): boolean {
    if (this.order === undefined) return this.tree?.next() ?? false;
    if (++this.position >= this.order.length) return false;
    const row = this.order[this.position];
    this.values = this.table.keys.chunkOf(row);
    this.at = this.table.keys.offsetOf(row);
    return true;
  }

  close(): void {
    this.table.clear();
    this.tree?.close();
    this.tree = this.order = undefined;
    this.values = NO_VALUES;
    this.hasNulls = false;
  }

  /** Whether some key differs from this one only where one of the two is NULL. */
  private mightHold(key: readonly Value[]): boolean {
    const { table, tree } = this;
    const mightEqual = (values: readonly Value[], at: number): boolean =>
      this.key.every(({ collation }, i) => {
        return key[i] === null || values[at + i] === null || compareValues(key[i], values[at + i], collation) === 0;
      });
    this.context.watchdog.charge(table.keys.count);
    for (let i = 0; i < table.keys.count; i++)
      if (mightEqual(table.keys.chunkOf(i), table.keys.offsetOf(i))) return true;
    if (tree === undefined) return false;
    for (let more = tree.first(); more; more = tree.next()) if (mightEqual(tree.row, 0)) return true;
    return false;
  }

  private moveToTree(): void {
    const { table, key } = this;
    this.tree = new SpillTree(key, key.length, this.context);
    for (const row of sortRows(table.keys, key)) this.tree.add(table.keys.chunkOf(row), table.keys.offsetOf(row));
    table.clear();
    this.order = undefined;
  }
}
