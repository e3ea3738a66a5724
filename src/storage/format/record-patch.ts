// Changes fields of a record (see record.ts for the layout) where it lies, which works if none of them changes size.
import { serialTypeSize } from './record.ts';
import type { RecordEncoder } from './record-encoder.ts';

/** Finds the places first, so that the caller can prepare the page only if the patch will work. */
class RecordPatch {
  /** For each changed field, the offsets of its serial type and of its value. */
  private readonly places: number[] = [];

  /** `fields` are in rising order, and `patch` has just encoded their values. Only one-byte serial types are handled. */
  locate(bytes: Uint8Array, start: number, size: number, fields: readonly number[], patch: RecordEncoder): boolean {
    const headerSize = bytes[start];
    const count = fields.length;
    if (headerSize >= 0x80 || !(fields[count - 1] + 1 < headerSize)) return false;
    if (patch.bytes[patch.start] !== count + 1) return false;
    let at = start + headerSize;
    for (let field = 0, next = 0; next < count; field++) {
      const type = bytes[start + 1 + field];
      if (type >= 0x80) return false;
      const length = serialTypeSize(type);
      if (field === fields[next]) {
        if (length !== serialTypeSize(patch.bytes[patch.start + 1 + next])) return false;
        this.places[2 * next] = start + 1 + field;
        this.places[2 * next++ + 1] = at;
      }
      at += length;
    }
    return at <= start + size;
  }

  apply(bytes: Uint8Array, count: number, { bytes: source, start }: RecordEncoder): void {
    for (let i = 0, from = start + 1 + count; i < count; i++) {
      const type = source[start + 1 + i];
      bytes[this.places[2 * i]] = type;
      for (let at = this.places[2 * i + 1], end = at + serialTypeSize(type); at < end; ) bytes[at++] = source[from++];
    }
  }
}

export const recordPatch = new RecordPatch();
