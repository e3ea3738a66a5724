// What all the trees of one database file share.
import { CellFormat } from '../format/cell.ts';
import { HeaderField, readReservedBytes, readUint32, writeUint32 } from '../format/header.ts';
import { RecordEncoder } from '../format/record-encoder.ts';
import { damagedPage, hasSoundHeader, LEAF, pageType } from '../format/tree-page.ts';
import type { Page } from '../pager/page.ts';
import type { Pager } from '../pager/pager.ts';
import type { TextEncoding } from '../value/value.ts';
import { PointerMap } from './pointer-map.ts';

/** In the order of their numbers in the header, which start at 1. */
export const ENCODINGS: readonly TextEncoding[] = ['UTF-8', 'UTF-16le', 'UTF-16be'];
export const LATEST_SCHEMA_FORMAT = 4;

/** 'fast' erases deleted content only where that costs no extra page writes. */
export type SecureDelete = 'off' | 'on' | 'fast';

export class TreeFile {
  readonly pager: Pager;
  readonly encoder = new RecordEncoder();
  format: CellFormat;
  encoding: TextEncoding = 'UTF-8';
  /** Only an auto-vacuum file has one. */
  pointerMap: PointerMap | undefined = undefined;
  secureDelete: SecureDelete = 'off';
  /** Moves whenever the pages that cursors remember may be out of date, other than by a write to their own tree. */
  epoch = 0;
  openCursorCount = 0;
  private generation = -1;

  constructor(pager: Pager) {
    this.pager = pager;
    this.format = new CellFormat(pager.pageSize);
  }

  /** Catches up with a rollback or another connection's commit. */
  refresh(): void {
    if (this.generation !== this.pager.generation) this.readHeader();
  }

  readHeader(): void {
    const { pager } = this;
    const usableSize = pager.pageSize - (pager.pageCount > 0 ? readReservedBytes(pager.getPage(1).data) : 0);
    if (usableSize !== this.format.usableSize) this.format = new CellFormat(usableSize);
    this.pointerMap = this.getField(HeaderField.largestRootPage) > 0 ? new PointerMap(pager, usableSize) : undefined;
    this.encoding = ENCODINGS[(this.getField(HeaderField.textEncoding) & 3) - 1] ?? this.encoding;
    this.encoder.encoding = this.encoding;
    this.encoder.hasConstantTypes = this.getField(HeaderField.schemaFormat) >= LATEST_SCHEMA_FORMAT;
    this.generation = pager.generation;
    this.epoch++;
  }

  getField(field: HeaderField): number {
    return this.pager.pageCount === 0 ? 0 : readUint32(this.pager.getPage(1).data, field);
  }

  setField(field: HeaderField, value: number): void {
    writeUint32(this.writablePage(1).data, field, value);
  }

  writablePage(number: number): Page {
    const page = this.pager.getPage(number);
    this.pager.makeWritable(page);
    return page;
  }

  /** A page that must be part of a tree and, if `leafType` is given, of that kind of tree. */
  treePage(number: number, leafType?: number): Page {
    const page = this.pager.getPage(number);
    const isRightKind = leafType === undefined || (pageType(page) | LEAF) === leafType;
    if (!isRightKind || !hasSoundHeader(page, this.format.usableSize)) throw damagedPage(page, 'is not of its tree');
    return page;
  }
}
