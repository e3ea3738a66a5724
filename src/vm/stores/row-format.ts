// The two forms that a packed row's values can have.
import { decodeRecord } from '../../storage/format/record.ts';
import type { RecordEncoder } from '../../storage/format/record-encoder.ts';
import { TextSpan, type ValueOrSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import { TextCache } from '../runtime/text-cache.ts';
import type { ValueBuffer } from './value-buffer.ts';

export interface RowFormat {
  write(buffer: ValueBuffer, row: readonly ValueOrSpan[], from: number): void;
  /** Fills `values` with the first fields of the row between `start` and `end`. */
  read(buffer: ValueBuffer, start: number, end: number, values: Value[]): void;
}

/** Values come back exactly as they went in. */
export class TaggedFormat implements RowFormat {
  private readonly texts: readonly TextCache[];

  constructor(width: number) {
    this.texts = Array.from({ length: width }, () => new TextCache());
  }

  write(buffer: ValueBuffer, row: readonly ValueOrSpan[], from: number): void {
    for (let i = 0; i < this.texts.length; i++) buffer.write(row[from + i]);
  }

  /** A text in a field that `isUnread` is passed over. */
  read(buffer: ValueBuffer, start: number, _end: number, values: Value[], isUnread?: readonly boolean[]): void {
    const { texts } = this;
    const { at } = buffer;
    buffer.at = start;
    for (let i = 0; i < values.length; i++) {
      const length = buffer.readTextLength();
      if (length < 0) values[i] = buffer.read();
      else if (isUnread?.[i]) buffer.at += length;
      else values[i] = texts[i].decode(buffer.bytes, buffer.take(length), length);
    }
    buffer.at = at;
  }

  /** Turns the spans among a row's values into strings. */
  settle(row: ValueOrSpan[]): Value[] {
    for (let i = 0; i < row.length; i++) {
      const value = row[i];
      if (value instanceof TextSpan) row[i] = this.texts[i].decode(value.bytes, value.start, value.end - value.start);
    }
    return row as Value[];
  }
}

/** Each row is the record that an index will hold. */
export class RecordFormat implements RowFormat {
  private readonly encoder: RecordEncoder;
  private readonly width: number;

  constructor(encoder: RecordEncoder, width: number) {
    this.encoder = encoder;
    this.width = width;
  }

  write(buffer: ValueBuffer, row: readonly ValueOrSpan[], from: number): void {
    const { encoder, width } = this;
    encoder.encode(from === 0 ? row : row.slice(from, from + width), width);
    buffer.reserve(encoder.size);
    buffer.copy(encoder, encoder.start, encoder.size);
  }

  read({ bytes }: ValueBuffer, start: number, end: number, values: Value[]): void {
    decodeRecord(bytes, start, end - start, this.encoder.encoding, values, values.length);
  }
}
