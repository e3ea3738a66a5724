import { SqliteError } from '../../error.ts';
import { didYouMean } from '../../names.ts';
import type { Value } from '../../storage/value/value.ts';
import { describeKind, misuse } from '../misuse.ts';
import { toValue } from './to-value.ts';

/** A statement's parameters: their names by position, and how users' values reach them. */
export class ParameterList {
  /** Each with its prefix; undefined for a bare `?`, or a number that the statement skips. */
  readonly names: readonly (string | undefined)[];
  /** The names without their prefixes. */
  readonly keys: readonly (string | undefined)[];
  private readonly subjects: readonly string[];

  constructor(names: readonly (string | undefined)[]) {
    this.names = names;
    this.keys = names.map((name) => name?.slice(1));
    this.subjects = names.map((name, i) => `parameter ${name ?? i + 1}`);
  }

  /** Counted from 1, as in `?1`. The prefix may be left off. */
  indexOf(name: string): number | undefined {
    const exact = this.names.indexOf(name);
    const position = exact >= 0 ? exact : this.keys.indexOf(name);
    return position < 0 ? undefined : position + 1;
  }

  /** Converts an array, an object or nothing into one value for each parameter. */
  bind(params: unknown, maxLength: number): Value[] {
    const target = new Array<Value>(this.names.length);
    if (Array.isArray(params)) {
      if (params.length !== this.names.length) throw this.wrongCount(params.length);
      for (let i = 0; i < params.length; i++) target[i] = toValue(params[i], maxLength, this.subjects[i]);
    } else if (params === undefined) {
      if (this.names.length > 0) throw this.wrongCount(0);
    } else {
      if (!isNamedParams(params)) throw notParams(params);
      for (let i = 0; i < this.names.length; i++)
        target[i] = toValue(this.find(params, i), maxLength, this.subjects[i]);
    }
    return target;
  }

  private find(params: Record<string, unknown>, position: number): unknown {
    const name = this.names[position];
    const key = this.keys[position];
    if (name === undefined || key === undefined) {
      throw new SqliteError('SQLITE_RANGE', `missing ${this.subjects[position]}: a ? has no name to look up`, {
        hint: 'pass an array, or name every parameter, as in :name',
      });
    }
    if (Object.hasOwn(params, name)) return params[name];
    // A class may supply a value by a getter, but what every object inherits is no parameter.
    if (Object.hasOwn(params, key) || (key in params && !(key in Object.prototype))) return params[key];
    throw new SqliteError('SQLITE_RANGE', `missing parameter ${name}`, {
      hint:
        didYouMean(key, Object.keys(params)) ?? `give the object a property ${JSON.stringify(key)}; use null for NULL`,
    });
  }

  private wrongCount(given: number): SqliteError {
    const wanted = this.names.length;
    const counts = `the statement takes ${wanted} and was given ${given}`;
    if (given > wanted) {
      return new SqliteError('SQLITE_RANGE', `too many parameters: ${counts}`, {
        hint: 'pass one value for each parameter; a ? inside quotes is text, not a parameter',
      });
    }
    return new SqliteError('SQLITE_RANGE', `missing ${this.subjects[given]}: ${counts}`, {
      hint: 'pass the values as one array, or as one object for named parameters',
    });
  }
}

function isNamedParams(params: unknown): params is Record<string, unknown> {
  if (typeof params !== 'object' || params === null) return false;
  return !(Symbol.iterator in params || params instanceof Date || params instanceof Promise);
}

function notParams(params: unknown): SqliteError {
  const kind = typeof params === 'object' && params !== null ? `a ${params.constructor?.name}` : describeKind(params);
  return misuse(
    `parameters must be an array or a plain object, not ${kind}`,
    'put even a single value in an array: [value]',
  );
}
