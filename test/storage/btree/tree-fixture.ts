// A database driven through the B-tree alone, with a real schema so that SQLite can read it.
import { expect } from 'vitest';
import { Btree } from '../../../src/storage/btree/btree.ts';
import { openFilePager } from '../../../src/storage/pager/open-pager.ts';
import { BINARY } from '../../../src/storage/value/collation.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';
import { Oracle } from '../../support/oracle.ts';

export const ascending = { collation: BINARY['UTF-8'], descending: false };
export const descending = { ...ascending, descending: true };

const SCHEMA = [
  ['table', 't', 't', 'table', 'CREATE TABLE t(id INTEGER PRIMARY KEY, v)'],
  ['index', 'i', 't', 'index', 'CREATE INDEX i ON t(v DESC)'],
  ['table', 'w', 'w', 'index', 'CREATE TABLE w(k PRIMARY KEY, v) WITHOUT ROWID'],
];

/** Starts inside a write transaction. The cache is tiny, so pages are evicted and spilled under the cursors. */
export class TreeFixture {
  pager = openFilePager(new MemoryVfs(), '/trees.db', { create: true, readOnly: false });
  btree = new Btree(this.pager);
  roots = [1];

  constructor({ pageSize = 512, autoVacuum = 'none', reservedBytes = 0, secureDelete = 'off' } = {}) {
    this.pager.settings.cacheSize = 10;
    this.pager.setPageSize(pageSize);
    Object.assign(this.btree.newFile, { autoVacuum, reservedBytes });
    this.btree.secureDelete = secureDelete;
    this.btree.beginWrite();
    const schema = this.tableCursor(1);
    for (const [type, name, table, kind, sql] of SCHEMA) {
      this.roots.push(this.btree.createTree(kind));
      schema.insert(schema.nextRowid(), [type, name, table, this.roots.at(-1), sql]);
    }
    schema.close();
    this.commit();
    this.table = this.tableCursor();
    this.index = this.indexCursor();
    this.keyed = this.keyedCursor();
  }

  tableCursor(root = this.roots[1]) {
    return opened(this.btree.tableCursor(root));
  }

  indexCursor() {
    return opened(this.btree.indexCursor(this.roots[2], [descending, ascending]));
  }

  keyedCursor() {
    return opened(this.btree.indexCursor(this.roots[3], [ascending]));
  }

  /** Writes a row of `t` and its index entry. */
  putRow(id, value) {
    if (this.table.seek(id)) this.unindex(id);
    this.table.insert(id, [null, value]);
    this.index.insert([value, id]);
  }

  deleteRow(id) {
    if (!this.table.seek(id)) return;
    this.unindex(id);
    this.table.delete();
  }

  unindex(id) {
    if (!this.index.seek([this.table.field(1), id])) throw new Error(`row ${id} is missing from the index`);
    this.index.delete();
  }

  commit() {
    this.btree.commit();
    this.btree.beginWrite();
  }

  image() {
    const image = new Uint8Array(this.pager.pageCount * this.pager.pageSize);
    this.pager.copyBytes(image, 0);
    return image;
  }

  /** Commits, has both engines check the file, and gives SQLite's view of it to `inspect`. */
  verify(inspect = (_) => {}) {
    this.commit();
    expect(this.btree.checkStructure(this.roots, 10).errors).toEqual([]);
    const oracle = new Oracle(this.image());
    try {
      expect(oracle.rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
      inspect(oracle);
    } finally {
      oracle.close();
    }
  }
}

function opened(cursor) {
  cursor.open();
  return cursor;
}
