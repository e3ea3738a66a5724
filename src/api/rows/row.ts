import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { quoteValue } from '../../vm/functions/encodings.ts';
import { toOutput } from '../../vm/runtime/output.ts';
import type { PlainRow, SqlValue, StorageClass } from '../values/types.ts';
import { type FromSql, requireReader } from './readers.ts';
import type { ResultLayout } from './result-layout.ts';
import { readValue } from './row-builder.ts';
import type { Row } from './types.ts';

export class ResultRow implements Row {
  readonly layout: ResultLayout;
  readonly values: readonly Value[];

  /** Copies `values`, which the VM goes on to reuse. */
  constructor(layout: ResultLayout, values: readonly Value[]) {
    this.layout = layout;
    this.values = values.slice();
  }

  get length(): number {
    return this.values.length;
  }

  get(column: number | string): SqlValue;
  get<T>(column: number | string, type: FromSql<T>): T;
  get(column: number | string, type?: FromSql<unknown>): unknown {
    const position = this.layout.position(column);
    if (type === undefined) return toOutput(this.values[position]);
    requireReader(type, 'the second argument of get()');
    return readValue(type, this.values[position], this.layout.subject(position));
  }

  type(column: number | string): StorageClass {
    return storageClassOf(this.values[this.layout.position(column)]);
  }

  toArray(): SqlValue[] {
    return this.values.map(toOutput);
  }

  toObject(): PlainRow {
    return this.layout.objects.read(this.values) as PlainRow;
  }

  toJSON(): PlainRow {
    return this.toObject();
  }

  toString(): string {
    return `(${this.values.map(quoteValue).join(', ')})`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    _depth: number,
    options: object,
    inspect?: (value: unknown, options: object) => string,
  ): string {
    return `Row ${inspect?.(this.toObject(), options) ?? this.toString()}`;
  }
}
