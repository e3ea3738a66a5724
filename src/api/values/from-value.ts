// From the engine's values to JavaScript's.
import { cloneBytes } from '../../storage/value/bytes.ts';
import { encodeText } from '../../storage/value/text-codec.ts';
import { type Value, WholeReal } from '../../storage/value/value.ts';
import type { SqlValue } from './types.ts';

export function fromValue(value: Value): SqlValue {
  if (typeof value === 'string') return fromText(value);
  if (typeof value !== 'object' || value === null) return value;
  // The engine shares a BLOB between rows and runs, so the user gets a copy.
  return value instanceof WholeReal ? value.value : cloneBytes(value, 0, value.length);
}

/** Bytes that are not UTF-8 read as U+FFFD, as they do through every other driver. */
export function fromText(text: string): string {
  return text.isWellFormed() ? text : new TextDecoder('utf-8', { ignoreBOM: true }).decode(encodeText(text, 'UTF-8'));
}
