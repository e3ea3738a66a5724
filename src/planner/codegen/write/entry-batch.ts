import type { Register, SorterCursor } from '../../../vm/instructions/operands.ts';
import type { Index } from '../../catalog/schema.ts';
import { emitStoredRows } from '../stores.ts';
import type { IndexEntry, TableAccess } from './table-access.ts';

/**
 * The index entries of many deleted rows, removed at the end and in each index's own order, which visits each page
 * once. Until then the indexes disagree with their table, so nothing may read them.
 */
export class EntryBatch {
  private readonly access: TableAccess;
  private readonly sorters = new Map<Index, SorterCursor>();
  private readonly isOpen: Register;

  constructor(access: TableAccess) {
    this.access = access;
    this.isOpen = access.site.generator.register();
  }

  /** A callback could run a query, so where there is one the entries go at once. */
  add(entries: readonly IndexEntry[]): void {
    const { access } = this;
    const { generator } = access.site;
    if (entries.length === 0) return;
    generator.block((done) => {
      generator.block((to) => {
        generator.emit({ op: 'JumpIfWatched', to });
        this.setAside(entries);
        generator.emit({ op: 'Goto', to: done });
      });
      access.deleteEntries(entries);
    });
  }

  flush(): void {
    const { access } = this;
    const { generator } = access.site;
    if (this.sorters.size === 0) return;
    generator.block((to) => {
      generator.emit({ op: 'JumpIfNull', value: this.isOpen, when: true, to });
      for (const [index, sorter] of this.sorters) {
        emitStoredRows(generator, sorter, (fields) => access.deleteEntries([{ index, fields, belongs: undefined }]));
      }
    });
  }

  private setAside(entries: readonly IndexEntry[]): void {
    const { access } = this;
    const { generator } = access.site;
    const cursors = entries.map(({ index }) => {
      const { key } = access.indexCursor(index);
      const cursor = generator.cursor({ kind: 'sorter', name: index.name, key, width: key.length });
      this.sorters.set(index, cursor);
      return cursor;
    });
    generator.once(() => {
      for (const cursor of cursors) generator.emit({ op: 'Open', cursor });
    }, this.isOpen);
    for (const [i, entry] of entries.entries()) {
      generator.block((next) => {
        access.skipUnlessBelongs(entry, next);
        generator.emit({ op: 'AddRow', cursor: cursors[i], values: entry.fields });
      });
    }
  }
}
