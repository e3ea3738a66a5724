// Most probes of an index are settled by the first field alone. Where that is a small integer or BINARY text, the
// loops here settle them with no calls, which is where a search spends most of its time. They leave ties, and cells
// that are anything out of the ordinary, to the full comparison.
import { ALWAYS_LOCAL } from '../format/cell.ts';
import { allocateBytes } from '../value/bytes.ts';
import type { KeyField } from '../value/collation.ts';
import type { TextEncoding, Value } from '../value/value.ts';

const OTHER = 0;
const INTEGER = 1;
const TEXT = 2;
/** As much of a text as is compared here. A longer one has a serial type of two bytes. */
const PREFIX_CAPACITY = 57;
/** After a header of this size, an integer is still in the cell however the payload overflows. */
const SHORT_HEADER = 30;

/** A binary search over the slots from `low` up to `high`. */
export class LeadingSearch {
  low = 0;
  high = 0;
  private kind = OTHER;
  /** All ones for a descending field. Flipping every bit of two numbers reverses their order. */
  private flip = 0;
  private integer = 0;
  private prefix: Uint8Array | undefined = undefined;
  private prefixLength = 0;

  /** `field` is undefined for a key with no values. */
  setKey(value: Value, field: KeyField | undefined, encoding: TextEncoding): void {
    this.kind = OTHER;
    if (field === undefined) return;
    this.flip = field.descending ? -1 : 0;
    if (typeof value === 'number') {
      if ((value | 0) === value) this.kind = INTEGER;
      this.integer = value ^ this.flip;
    } else if (typeof value === 'string' && field.collation.isBinary && encoding === 'UTF-8') {
      this.kind = TEXT;
      this.setPrefix(value);
    }
  }

  /** Takes the text up to its first character that is not ASCII. */
  private setPrefix(text: string): void {
    this.prefix ??= allocateBytes(PREFIX_CAPACITY);
    const { prefix } = this;
    const most = Math.min(text.length, PREFIX_CAPACITY);
    let length = 0;
    for (; length < most; length++) {
      const unit = text.charCodeAt(length);
      if (unit >= 0x80) break;
      prefix[length] = unit;
    }
    this.prefixLength = length;
  }

  /** Narrows the range until it is empty, or its middle slot needs a full comparison. Payload sizes are `skip` bytes in. */
  narrow(data: Uint8Array, pointers: number, skip: number): void {
    if (this.kind === INTEGER) this.narrowByInteger(data, pointers, skip);
    else if (this.kind === TEXT && this.prefix !== undefined) this.narrowByText(data, pointers, skip, this.prefix);
  }

  private narrowByInteger(data: Uint8Array, pointers: number, skip: number): void {
    const { integer, flip } = this;
    let { low, high } = this;
    while (low < high) {
      const middle = (low + high) >> 1;
      const cell = ((data[pointers + 2 * middle] << 8) | data[pointers + 2 * middle + 1]) + skip;
      const record = cell + 1 + (data[cell] >> 7);
      const type = data[record + 1];
      if (!(data[record] <= SHORT_HEADER && type >= 1 && type <= 4 && data[record - 1] < 0x80)) break;
      const at = record + data[record];
      let stored = (data[at] << 24) >> 24;
      for (let i = 1; i < type; i++) stored = (stored << 8) | data[at + i];
      if ((stored ^ flip) === integer) break;
      if ((stored ^ flip) < integer) low = middle + 1;
      else high = middle;
    }
    this.low = low;
    this.high = high;
  }

  private narrowByText(data: Uint8Array, pointers: number, skip: number, prefix: Uint8Array): void {
    const { prefixLength, flip } = this;
    let { low, high } = this;
    while (low < high) {
      const middle = (low + high) >> 1;
      const cell = ((data[pointers + 2 * middle] << 8) | data[pointers + 2 * middle + 1]) + skip;
      const type = data[cell + 2];
      if (!(data[cell] <= ALWAYS_LOCAL && type >= 13 && type < 0x80 && type & 1)) break;
      const at = cell + 1 + data[cell + 1];
      const length = (type - 13) >> 1;
      const shared = Math.min(length, prefixLength);
      let i = 0;
      while (i < shared && data[at + i] === prefix[i]) i++;
      if (i === prefixLength) break;
      const order = i === length ? -1 : data[at + i] - prefix[i];
      if ((order ^ flip) < 0) low = middle + 1;
      else high = middle;
    }
    this.low = low;
    this.high = high;
  }
}
