// A key's lead is a 32-bit number that orders as its first field does, as far as it goes: a small integer itself, or
// the first bytes of a BINARY text. Leads that differ settle a comparison; equal ones say nothing.
import type { KeyField } from '../value/collation.ts';
import type { TextEncoding, Value } from '../value/value.ts';

export const NO_LEAD = 0;
const INTEGER_LEAD = 1;
const TEXT_LEAD = 2;
const TEXT_LEAD_BYTES = 3;

export function leadKindOf(value: Value, field: KeyField, encoding: TextEncoding): number {
  if (typeof value === 'number') return (value | 0) === value ? INTEGER_LEAD : NO_LEAD;
  if (typeof value !== 'string' || value.length < TEXT_LEAD_BYTES) return NO_LEAD;
  const isAscii = (value.charCodeAt(0) | value.charCodeAt(1) | value.charCodeAt(2)) < 0x80;
  return isAscii && field.collation.isBinary && encoding === 'UTF-8' ? TEXT_LEAD : NO_LEAD;
}

export function leadOf(value: Value, kind: number): number {
  if (typeof value === 'number') return value | 0;
  if (typeof value !== 'string' || kind !== TEXT_LEAD) return 0;
  return (value.charCodeAt(0) << 16) | (value.charCodeAt(1) << 8) | value.charCodeAt(2);
}

/** The lead of the index cell whose payload size is at `cell`; `otherwise` unless it plainly has one of this kind. */
export function readLead(data: Uint8Array, cell: number, kind: number, otherwise: number): number {
  const headerSize = data[cell + 1];
  const type = data[cell + 2];
  if ((data[cell] | type) >= 0x80 || headerSize > 32) return otherwise;
  const at = cell + 1 + headerSize;
  if (kind === TEXT_LEAD)
    return type >= 19 && type & 1 ? (data[at] << 16) | (data[at + 1] << 8) | data[at + 2] : otherwise;
  if (kind !== INTEGER_LEAD || type < 1 || type > 4) return otherwise;
  let value = (data[at] << 24) >> 24;
  for (let i = 1; i < type; i++) value = (value << 8) | data[at + i];
  return value;
}
