// Turns the VM's result rows into objects. An object literal is several times faster than assigning keys in a loop,
// so a builder that is used often writes one for its keys.
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { fromValue } from '../values/from-value.ts';
import { type FromSql, readFailure } from './readers.ts';

export type RowReader<T> = (values: readonly Value[]) => T;

export interface RowBuilder<T> {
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

/** How one API gives values to its users. */
export type ValueConverter = (value: Value) => unknown;

/** Makes a function from source text, or gives undefined where that is forbidden. */
export type SourceCompiler = (
  parameters: readonly string[],
  body: string,
) => ((...args: unknown[]) => unknown) | undefined;

export interface RowCompilation {
  readonly compile: SourceCompiler;
  /** Rows to read before compiling. */
  readonly threshold: number;
}

export function readValue<T>(reader: FromSql<T>, value: Value, subject: string): T {
  try {
    return reader.fromSql(fromValue(value), storageClassOf(value));
  } catch (error) {
    throw readFailure(error, subject);
  }
}

/** Rows of unchecked values. */
export function plainBuilder<T>(fields: readonly Field[], convert: ValueConverter, how: RowCompilation): RowBuilder<T> {
  const general = generalReader<T>(fields, (value) => convert(value));
  return tiered(general, how, () => {
    const row = literal(fields, ({ column }) => `convert(values[${column}])`);
    return how.compile(['convert'], `return (values) => (${row});`)?.(convert);
  });
}

/** Rows whose every field goes through its reader. */
export function checkedBuilder<T>(
  fields: readonly Field[],
  readers: readonly FromSql<unknown>[],
  how: RowCompilation,
): RowBuilder<T> {
  const general = generalReader<T>(fields, (value, i) => readValue(readers[i], value, fields[i].subject));
  return tiered(general, how, () => {
    const row = literal(
      fields,
      ({ column }, i) => `(at = ${i}, value = values[${column}], reader${i}.fromSql(convert(value), classOf(value)))`,
    );
    const body = `return (values) => { let at, value; try { return ${row}; } catch (error) { throw fail(error, at); } };`;
    const fail = (error: unknown, at: number) => readFailure(error, fields[at].subject);
    const parameters = ['convert', 'classOf', 'fail', ...readers.map((_, i) => `reader${i}`)];
    return how.compile(parameters, body)?.(fromValue, storageClassOf, fail, ...readers);
  });
}

function tiered<T>(general: RowReader<T>, { threshold }: RowCompilation, specialise: () => unknown): RowBuilder<T> {
  let rowsLeft = threshold;
  const builder: RowBuilder<T> = {
    read(values) {
      if (rowsLeft-- > 0) return general(values);
      builder.read = (specialise() as RowReader<T> | undefined) ?? general;
      return builder.read(values);
    },
  };
  return builder;
}

function generalReader<T>(fields: readonly Field[], readField: (value: Value, field: number) => unknown): RowReader<T> {
  if (isArray(fields)) return (values) => fields.map(({ column }, i) => readField(values[column], i)) as T;
  // A copy of the template owns every key already, so assigning to `__proto__` sets no prototype.
  const template = Object.fromEntries(fields.map(({ key }) => [key, null]));
  return (values) => {
    const row = { ...template };
    for (let i = 0; i < fields.length; i++) row[fields[i].key as string] = readField(values[fields[i].column], i);
    return row;
  };
}

function isArray(fields: readonly Field[]): boolean {
  return fields.length > 0 && fields[0].key === undefined;
}

function literal(fields: readonly Field[], source: (field: Field, index: number) => string): string {
  if (isArray(fields)) return `[${fields.map(source).join(', ')}]`;
  // In a literal, only a computed `__proto__` is an ordinary property.
  const keyOf = ({ key }: Field) => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key));
  return `{ ${fields.map((field, i) => `${keyOf(field)}: ${source(field, i)}`).join(', ')} }`;
}
