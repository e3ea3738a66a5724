// The trees of one database file. Transactions and savepoints are the pager's, but for the steps that concern trees.
import { SqliteError } from '../../error.ts';
import { HeaderField, initializeHeader } from '../format/header.ts';
import { INDEX_LEAF, initializePage, LEAF, pageType, TABLE_LEAF } from '../format/tree-page.ts';
import type { Pager } from '../pager/pager.ts';
import type { KeyField } from '../value/collation.ts';
import type { TextEncoding } from '../value/value.ts';
import { allocateRoot, freeRoot, shrinkFile } from './auto-vacuum.ts';
import { type Cursor, Tree } from './cursor.ts';
import { estimateEntries, estimateRepeats, type SampledRecord, sampleRecords } from './estimates.ts';
import { allocatePage, freePage } from './freelist.ts';
import { IndexCursor } from './index-cursor.ts';
import { checkStructure, type StructureReport } from './structure-check.ts';
import { TableCursor } from './table-cursor.ts';
import { ENCODINGS, LATEST_SCHEMA_FORMAT, type SecureDelete, TreeFile } from './tree-file.ts';
import { clearTree, countEntries } from './tree-walk.ts';

export const SCHEMA_ROOT = 1;

/** A WITHOUT ROWID table is stored as an index. */
type TreeKind = 'table' | 'index';
export type AutoVacuum = 'none' | 'full' | 'incremental';

export class Btree {
  readonly pager: Pager;
  /** What an empty file is given at its first write. */
  readonly newFile = { autoVacuum: 'none' as AutoVacuum, reservedBytes: 0 };
  private readonly file: TreeFile;
  private readonly trees = new Map<number, Tree>();

  constructor(pager: Pager) {
    this.pager = pager;
    this.file = new TreeFile(pager);
  }

  // ---------------------------------------------------------------- transactions

  beginRead(lockLazily = false): void {
    this.pager.beginRead(lockLazily);
  }

  /** Gives an empty file its first page. */
  beginWrite(exclusive = false): void {
    this.pager.beginWrite(exclusive);
    if (this.pager.pageCount === 0) this.createFirstPage();
  }

  /** Comes before the pager's commit, which rolls back if it fails. */
  prepareCommit(): void {
    if (this.pager.state !== 'writing') return;
    this.file.encoder.trim();
    if (this.file.openCursorCount > 0) this.saveCursors();
    if (this.currentFile().pointerMap && this.pager.hasChanges && this.autoVacuum === 'full') this.incrementalVacuum();
  }

  commit(): void {
    this.prepareCommit();
    this.pager.commit();
  }

  rollback(): void {
    this.file.encoder.trim();
    this.saveCursors();
    this.pager.rollback();
  }

  rollbackToSavepoint(index: number): void {
    this.saveCursors();
    this.pager.rollbackToSavepoint(index);
    this.file.refresh();
  }

  // ---------------------------------------------------------------- cursors

  /** A closed cursor, which can be opened and closed any number of times, in any transaction. */
  tableCursor(root: number): TableCursor {
    return new TableCursor(this.file, this.tree(root));
  }

  indexCursor(root: number, fields: readonly KeyField[]): IndexCursor {
    return new IndexCursor(this.file, this.tree(root), fields);
  }

  /** For work that compares no keys. */
  private plainCursor(root: number, isIndex: boolean): Cursor {
    return isIndex ? this.indexCursor(root, []) : this.tableCursor(root);
  }

  private tree(root: number): Tree {
    let tree = this.trees.get(root);
    if (tree === undefined) {
      tree = new Tree(root);
      this.trees.set(root, tree);
    }
    return tree;
  }

  /** Makes every cursor let go of its pages. It comes before whatever changes pages under them, such as a rollback. */
  saveCursors(): void {
    if (this.file.openCursorCount > 0) for (const tree of this.trees.values()) tree.saveCursors();
    this.file.epoch++;
  }

  // ---------------------------------------------------------------- trees

  /** Returns the root page. */
  createTree(kind: TreeKind): number {
    const file = this.writableFile();
    this.initializeSchema();
    if (file.pointerMap) this.saveCursors();
    const root = file.pointerMap ? allocateRoot(file, file.pointerMap) : allocatePage(file);
    initializePage(root, kind === 'table' ? TABLE_LEAF : INDEX_LEAF, file.format.usableSize);
    this.tree(root.number).version++;
    return root.number;
  }

  /** Removes every entry, and returns how many there were. */
  clearTree(root: number): number {
    const file = this.writableFile();
    const tree = this.tree(root);
    tree.saveCursors();
    tree.version++;
    return clearTree(file, root);
  }

  /** In an auto-vacuum file another tree's root may move to `root`: then returns the number that it had. */
  dropTree(root: number): number | undefined {
    const { file } = this;
    this.clearTree(root);
    if (file.pointerMap === undefined) {
      freePage(file, root);
      return undefined;
    }
    this.saveCursors();
    return freeRoot(file, file.pointerMap, root);
  }

  countEntries(root: number): number {
    return countEntries(this.currentFile(), root);
  }

  estimateEntries(root: number): number {
    return this.pager.pageCount === 0 ? 0 : estimateEntries(this.currentFile(), root);
  }

  /** The mean number of an index's entries that share their first `fieldCount` fields; undefined if it is empty. */
  estimateRepeats(root: number, fields: readonly KeyField[], fieldCount: number): number | undefined {
    const entries = this.estimateEntries(root);
    if (entries === 0) return undefined;
    return whileOpen(this.indexCursor(root, fields), (cursor) => estimateRepeats(cursor, fieldCount, entries));
  }

  /** About 512 records, spread evenly over the tree. */
  sampleRecords(root: number, isIndex: boolean): SampledRecord[] {
    const entries = this.estimateEntries(root);
    return whileOpen(this.plainCursor(root, isIndex), (cursor) => sampleRecords(cursor, entries));
  }

  treeKind(root: number): TreeKind {
    return (pageType(this.currentFile().treePage(root)) | LEAF) === TABLE_LEAF ? 'table' : 'index';
  }

  /** Copies a tree of another file with the same encoding into an empty tree of the same kind, record by record. */
  copyTree(source: Btree, sourceRoot: number, root: number): void {
    const isIndex = this.treeKind(root) === 'index';
    whileOpen(source.plainCursor(sourceRoot, isIndex), (from) =>
      whileOpen(this.plainCursor(root, isIndex), (to) => copyRecords(from, to)),
    );
  }

  /**
   * The structural half of `PRAGMA integrity_check`. With `isWholeFile`, `roots` are all the trees there are, the
   * schema table's included, and the freelist and unused pages are checked too.
   */
  checkStructure(roots: readonly number[], maxErrors: number, isWholeFile = true): StructureReport {
    return checkStructure(this.currentFile(), roots, maxErrors, isWholeFile);
  }

  // ---------------------------------------------------------------- the header and settings

  /** Unsigned; 0 in an empty file. */
  getMeta(field: HeaderField): number {
    return this.file.getField(field);
  }

  setMeta(field: HeaderField, value: number): void {
    this.writableFile().setField(field, value);
    if (field === HeaderField.schemaFormat || field === HeaderField.textEncoding) this.file.readHeader();
  }

  /** The file's own encoding; until it has one, the one last set. */
  get encoding(): TextEncoding {
    return this.pager.state === 'idle' ? this.file.encoding : this.currentFile().encoding;
  }

  set encoding(encoding: TextEncoding) {
    this.file.encoding = this.file.encoder.encoding = encoding;
  }

  /** `SQLITE_LIMIT_LENGTH` for the records that cursors write. */
  set maxRecordSize(size: number) {
    this.file.encoder.maxSize = size;
  }

  get secureDelete(): SecureDelete {
    return this.file.secureDelete;
  }

  set secureDelete(mode: SecureDelete) {
    this.file.secureDelete = mode;
  }

  get reservedBytes(): number {
    if (this.pager.pageCount === 0) return this.newFile.reservedBytes;
    return this.pager.pageSize - this.currentFile().format.usableSize;
  }

  get autoVacuum(): AutoVacuum {
    if (this.pager.pageCount === 0) return this.newFile.autoVacuum;
    if (this.getMeta(HeaderField.largestRootPage) === 0) return 'none';
    return this.getMeta(HeaderField.incrementalVacuum) === 0 ? 'full' : 'incremental';
  }

  /** A file with more than one page cannot gain pointer maps, other than by VACUUM, and is left as it is. */
  setAutoVacuum(mode: 'full' | 'incremental'): void {
    const file = this.writableFile();
    if (file.pointerMap === undefined) {
      if (this.pager.pageCount > 1) return;
      file.setField(HeaderField.largestRootPage, SCHEMA_ROOT);
      file.readHeader();
    }
    file.setField(HeaderField.incrementalVacuum, mode === 'incremental' ? 1 : 0);
  }

  private createFirstPage(): void {
    const { pager, file, newFile } = this;
    const first = pager.appendPage();
    initializeHeader(first.data, pager.pageSize, newFile.reservedBytes);
    initializePage(first, TABLE_LEAF, pager.pageSize - newFile.reservedBytes);
    this.saveCursors();
    file.readHeader();
    if (newFile.autoVacuum !== 'none') this.setAutoVacuum(newFile.autoVacuum);
  }

  /** Fixes the schema format and the encoding, which stay unset until a file gets its first schema object. `createTree` does it too. */
  initializeSchema(): void {
    if (this.getMeta(HeaderField.schemaFormat) !== 0) return;
    this.setMeta(HeaderField.textEncoding, ENCODINGS.indexOf(this.encoding) + 1);
    this.setMeta(HeaderField.schemaFormat, LATEST_SCHEMA_FORMAT);
  }

  // ---------------------------------------------------------------- auto-vacuum

  /** Gives back up to `limit` free pages, and returns how many. Only an auto-vacuum file can. */
  incrementalVacuum(limit: number = Number.POSITIVE_INFINITY): number {
    const file = this.currentFile();
    if (file.pointerMap === undefined || this.getMeta(HeaderField.freelistCount) === 0) return 0;
    this.saveCursors();
    return shrinkFile(file, file.pointerMap, limit);
  }

  private currentFile(): TreeFile {
    this.file.refresh();
    return this.file;
  }

  private writableFile(): TreeFile {
    if (this.pager.state !== 'writing') throw new SqliteError('SQLITE_INTERNAL', 'no write transaction is open');
    this.pager.spillIfFull();
    if (this.pager.pageCount === 0) this.createFirstPage();
    return this.currentFile();
  }
}

function whileOpen<C extends Cursor, T>(cursor: C, work: (cursor: C) => T): T {
  try {
    cursor.open();
    return work(cursor);
  } finally {
    cursor.close();
  }
}

function copyRecords(from: Cursor, to: Cursor): void {
  for (let more = from.first(); more; more = from.next()) {
    from.load();
    if (to instanceof IndexCursor) to.appendRecord(from.bytes, from.start, from.size);
    else if (to instanceof TableCursor && from instanceof TableCursor) {
      to.insertRecord(from.rowid, from.bytes, from.start, from.size);
    }
  }
}
