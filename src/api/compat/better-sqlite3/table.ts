// `db.table`.
import type { VirtualTable, VirtualTableModule } from '../../../vm/vtab/module.ts';
import { guarded } from '../../callbacks/callback-error.ts';
import { UserTable } from '../../modules/user-module.ts';
import type { Callback } from '../positional-functions.ts';
import { expectString } from './errors.ts';
import { arityOf } from './functions.ts';
import { conversionsFor } from './values.ts';

const MAX_PARAMETERS = 32;

type Definition = Record<string, unknown>;

export function moduleOf(name: unknown, source: unknown, safeIntegers: boolean): VirtualTableModule {
  expectString(name, 'first');
  if (name === '') throw new TypeError('Virtual table module name cannot be an empty string');
  const label = `Virtual table module "${name}"`;
  if (typeof source === 'object' && source !== null) {
    const table = tableOf(label, 'used', source as Definition, safeIntegers);
    return { isEponymous: true, isCreatable: false, connect: () => table };
  }
  if (typeof source !== 'function')
    throw new TypeError('Expected second argument to be a function or a table definition object');
  const connect: VirtualTableModule['connect'] = (args, { schema, name: table }) => {
    const definition = Reflect.apply(source, { module: name, database: schema, table }, args);
    if (typeof definition !== 'object' || definition === null)
      throw new TypeError(`${label} did not return a table definition object`);
    return tableOf(label, 'returned', definition, safeIntegers);
  };
  return { isEponymous: false, isCreatable: true, connect: guarded(connect) };
}

function tableOf(label: string, verb: string, definition: Definition, safeByDefault: boolean): VirtualTable {
  const checker = new DefinitionChecker(`${label} ${verb} a table definition`, definition);
  const { generate, columns, parameters } = checker.outline();
  const { toArgument, fromResult } = conversionsFor(`${label} yielded`, checker.flag('safeIntegers', safeByDefault));
  const directOnly = checker.flag('directOnly', false);
  function* rows(...args: unknown[]): Iterable<unknown[]> {
    // An argument is an `=` constraint, which NULL never meets.
    if (args.includes(null)) return;
    for (const row of generate(...args) as Iterable<unknown>) yield valuesOf(row, columns, label);
  }
  const table = new UserTable(
    label,
    { columns, parameters, rows },
    { toOutput: toArgument, toValue: guarded(fromResult) },
  );
  return Object.assign(table, { directOnly });
}

function valuesOf(row: unknown, columns: readonly string[], label: string): unknown[] {
  if (Array.isArray(row)) {
    if (row.length !== columns.length)
      throw new TypeError(`${label} yielded a row with an incorrect number of columns`);
    return row;
  }
  if (typeof row !== 'object' || row === null)
    throw new TypeError(`${label} yielded something that isn't a valid row object`);
  const keys = Object.keys(row);
  const stray = keys.find((key) => !columns.includes(key));
  if (stray !== undefined) throw new TypeError(`${label} yielded a row with an undeclared column "${stray}"`);
  if (keys.length < columns.length) throw new TypeError(`${label} yielded a row with missing columns`);
  return columns.map((column) => Reflect.get(row, column));
}

class DefinitionChecker {
  private readonly subject: string;
  private readonly definition: Definition;

  constructor(subject: string, definition: Definition) {
    this.subject = subject;
    this.definition = definition;
  }

  outline(): { generate: Callback; columns: string[]; parameters: string[] } {
    const { subject, definition } = this;
    const missing = ['rows', 'columns'].find((name) => !Object.hasOwn(definition, name));
    if (missing !== undefined) throw new TypeError(`${subject} without a "${missing}" property`);
    if (Object.prototype.toString.call(definition.rows) !== '[object GeneratorFunction]')
      throw this.invalid('rows', 'a generator function');
    const generate = definition.rows as Callback;
    const columns = this.names('column');
    if (columns.length === 0) throw new RangeError(`${subject} with zero columns`);
    const parameters = Object.hasOwn(definition, 'parameters')
      ? this.names('parameter')
      : Array.from({ length: arityOf(generate) }, (_, i) => `$${i + 1}`);
    if (parameters.length > MAX_PARAMETERS)
      throw new RangeError(`${subject} with more than the maximum number of ${MAX_PARAMETERS} parameters`);
    const both = parameters.find((name) => columns.includes(name));
    if (both !== undefined) {
      throw new TypeError(
        `${subject} with column "${both}" which was ambiguously defined as both a column and parameter`,
      );
    }
    return { generate, columns, parameters };
  }

  flag(name: string, fallback: boolean): boolean {
    const value = Object.hasOwn(this.definition, name) ? this.definition[name] : fallback;
    if (typeof value !== 'boolean') throw this.invalid(name, 'a boolean');
    return value;
  }

  private names(kind: 'column' | 'parameter'): string[] {
    const given = this.definition[`${kind}s`];
    const names = Array.isArray(given) ? [...given] : [undefined];
    if (names.some((name) => typeof name !== 'string')) throw this.invalid(`${kind}s`, 'an array of strings');
    if (new Set(names).size < names.length) throw new TypeError(`${this.subject} with duplicate ${kind} names`);
    return names;
  }

  private invalid(property: string, wanted: string): TypeError {
    return new TypeError(`${this.subject} with an invalid "${property}" property (should be ${wanted})`);
  }
}
