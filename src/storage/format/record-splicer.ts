// Changes some fields of a record (see record.ts for the layout) without decoding the others.
import { SqliteError } from '../../error.ts';
import { allocateBytes, copyBytes } from '../value/bytes.ts';
import { malformedRecord, recordHeaderSize, serialTypeSize } from './record.ts';
import type { RecordEncoder } from './record-encoder.ts';
import { readSizeVarint, skipVarint, writeVarint } from './varint.ts';

const USUAL_CAPACITY = 4096;
const MAX_HEADER_SIZE_LENGTH = 5;

interface RecordBytes {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly size: number;
}

/** After `splice`, the record is the `size` bytes of `bytes` from `start`, until the next call. */
export class RecordSplicer implements RecordBytes {
  bytes = allocateBytes(USUAL_CAPACITY);
  start = 0;
  size = 0;

  /** Gives back the space that a large record needed. */
  close(): void {
    if (this.bytes.length > USUAL_CAPACITY) this.bytes = allocateBytes(USUAL_CAPACITY);
  }

  /**
   * Makes a copy of `old` in which `fields`, listed in rising order, hold the values that `patch` has just encoded.
   * Returns false where `old` ends before the last of them.
   */
  splice(old: RecordBytes, fields: readonly number[], patch: RecordEncoder): boolean {
    const source = old.bytes;
    const end = old.start + old.size;
    const headerEnd = old.start + readSizeVarint(source, old.start);
    if (headerEnd > end) throw malformedRecord();
    const patchHeaderSize = readSizeVarint(patch.bytes, patch.start);
    const bodyStart = MAX_HEADER_SIZE_LENGTH + headerEnd - old.start + patchHeaderSize;
    const bytes = this.reserve(bodyStart + old.size + patch.size);

    let oldType = skipVarint(source, old.start);
    let oldValue = headerEnd;
    let copiedTo = headerEnd;
    let newType = skipVarint(patch.bytes, patch.start);
    let newValue = patch.start + patchHeaderSize;
    let typesSize = 0;
    let at = bodyStart;
    for (let field = 0, next = 0; next < fields.length; field++) {
      if (oldType >= headerEnd) return false;
      let type = readSizeVarint(source, oldType);
      oldType = skipVarint(source, oldType);
      const valueStart = oldValue;
      oldValue += serialTypeSize(type);
      if (oldValue > end) throw malformedRecord();
      if (field === fields[next]) {
        next++;
        copyBytes(source, copiedTo, valueStart - copiedTo, bytes, at);
        at += valueStart - copiedTo;
        copiedTo = oldValue;
        type = readSizeVarint(patch.bytes, newType);
        newType = skipVarint(patch.bytes, newType);
        const size = serialTypeSize(type);
        copyBytes(patch.bytes, newValue, size, bytes, at);
        newValue += size;
        at += size;
      }
      typesSize = writeVarint(bytes, typesSize, type);
    }
    while (oldType < headerEnd) bytes[typesSize++] = source[oldType++];
    copyBytes(source, copiedTo, end - copiedTo, bytes, at);
    this.finish(typesSize, bodyStart, at + end - copiedTo);
    if (this.size > patch.maxSize) throw new SqliteError('SQLITE_TOOBIG');
    return true;
  }

  private reserve(size: number): Uint8Array {
    if (size > this.bytes.length) this.bytes = allocateBytes(size + (size >> 2));
    return this.bytes;
  }

  /** Moves the serial types from the start of the space to just before the values, and puts their size before them. */
  private finish(typesSize: number, bodyStart: number, end: number): void {
    const { bytes } = this;
    const headerSize = recordHeaderSize(typesSize);
    for (let i = 1; i <= typesSize; i++) bytes[bodyStart - i] = bytes[typesSize - i];
    this.start = bodyStart - headerSize;
    this.size = end - this.start;
    writeVarint(bytes, this.start, headerSize);
  }
}
