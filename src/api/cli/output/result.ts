import { toText } from '../../../storage/value/convert.ts';
import type { Value } from '../../../storage/value/value.ts';
import { visible } from './display-text.ts';
import type { Sink } from './sink.ts';

export const MODES = [
  'box',
  'column',
  'csv',
  'insert',
  'json',
  'line',
  'list',
  'markdown',
  'quote',
  'table',
  'tabs',
] as const;
export type Mode = (typeof MODES)[number];

/** How results are written. */
export interface Format {
  mode: Mode;
  /** Undefined until the user says, and then only column mode has them. The other tables always do. */
  headers: boolean | undefined;
  separator: string;
  rowSeparator: string;
  nullText: string | undefined;
  /** The table that insert mode names. */
  table: string;
  /** From `.width`: negative to align right, and 0 to fit. */
  widths: readonly number[];
}

export interface Result {
  readonly names: readonly string[];
  readonly rows: Iterable<readonly Value[]>;
}

export interface Destination {
  readonly sink: Sink;
  readonly format: Readonly<Format>;
  /** The terminal's width, or infinity. */
  readonly width: number;
}

export function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

/** Text for the sink: as it is in a file or a pipe, and made safe at a terminal. */
export function shown(text: string, sink: Sink): string {
  return sink.isTerminal ? visible(text) : text;
}

export function cellText(value: Value, { sink, format }: Destination): string {
  if (value === null) return format.nullText ?? '';
  if (value instanceof Uint8Array && sink.isTerminal) return `x'${hex(value)}'`;
  return shown(toText(value), sink);
}
