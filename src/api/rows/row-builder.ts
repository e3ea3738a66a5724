// Turns the VM's result rows into objects or arrays. A literal is several times faster than assigning keys in a loop,
// so a builder that is used often writes one for its fields.
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { instantiate } from '../../vm/compiler/instantiate.ts';
import { plainRowSource, toOutput } from '../../vm/runtime/output.ts';
import type { CompileMode } from '../../vm/session/session.ts';
import { type FromSql, readFailure } from './readers.ts';

export type RowReader<T> = (values: readonly Value[]) => T;

export interface RowBuilder<T = unknown> {
  /** Replaced by a faster function once it is hot, so look it up for each row. */
  read: RowReader<T>;
}

export interface Field {
  /** Undefined for an element of an array. */
  readonly key: string | undefined;
  readonly column: number;
  /** For errors, such as 'column "age"'. */
  readonly subject: string;
}

const ROWS_BEFORE_COMPILING = 100;

export function readValue<T>(reader: FromSql<T>, value: Value, subject: string): T {
  try {
    return reader.fromSql(toOutput(value), storageClassOf(value));
  } catch (error) {
    throw readFailure(error, subject);
  }
}

/** Rows of unchecked values. */
export function plainBuilder(
  fields: readonly Field[],
  convert: (value: Value) => unknown,
  mode: CompileMode,
): RowBuilder {
  return tiered(generalReader(fields, convert), mode, () =>
    instantiate(`return (row) => (${literal(fields, (i) => `k0(row[${fields[i].column}])`)});`, [convert]),
  );
}

/** Rows whose every field goes through its reader. */
export function checkedBuilder(
  fields: readonly Field[],
  readers: readonly FromSql<unknown>[],
  mode: CompileMode,
): RowBuilder {
  const general = generalReader(fields, (value, i) => readValue(readers[i], value, fields[i].subject));
  return tiered(general, mode, () => {
    const row = literal(fields, (i) => `(at = ${i}, v = row[${fields[i].column}], k${i + 3}.fromSql(k0(v), k1(v)))`);
    const body = `return (row) => { let at, v; try { return ${row}; } catch (error) { throw k2(error, at); } };`;
    const fail = (error: unknown, at: number) => readFailure(error, fields[at].subject);
    return instantiate(body, [toOutput, storageClassOf, fail, ...readers]);
  });
}

function tiered(
  general: RowReader<unknown>,
  mode: CompileMode,
  compile: () => RowReader<unknown> | undefined,
): RowBuilder {
  if (mode === 'never') return { read: general };
  let rowsLeft = mode === 'always' ? 0 : ROWS_BEFORE_COMPILING;
  const builder: RowBuilder = {
    read(values) {
      if (rowsLeft-- > 0) return general(values);
      builder.read = compile() ?? general;
      return builder.read(values);
    },
  };
  return builder;
}

function generalReader(
  fields: readonly Field[],
  readField: (value: Value, field: number) => unknown,
): RowReader<unknown> {
  const keys = keysOf(fields);
  if (keys === undefined) return (values) => fields.map(({ column }, i) => readField(values[column], i));
  // A copy of the template owns every key already, so assigning to `__proto__` sets no prototype.
  const template: Record<string, unknown> = Object.fromEntries(keys.map((key) => [key, null]));
  return (values) => {
    const row = { ...template };
    for (let i = 0; i < keys.length; i++) row[keys[i]] = readField(values[fields[i].column], i);
    return row;
  };
}

function keysOf(fields: readonly Field[]): string[] | undefined {
  const keys = fields.map(({ key }) => key);
  return keys.every((key) => key !== undefined) ? keys : undefined;
}

function literal(fields: readonly Field[], sourceOf: (field: number) => string): string {
  const keys = keysOf(fields);
  return keys === undefined ? `[${fields.map((_, i) => sourceOf(i)).join(', ')}]` : plainRowSource(keys, sourceOf);
}
