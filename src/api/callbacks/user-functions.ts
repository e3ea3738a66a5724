// Users' functions and collations, in the form that the planner and the VM know.
import { foldCase } from '../../names.ts';
import type { Collation } from '../../storage/value/collation.ts';
import { makeReal, type Value } from '../../storage/value/value.ts';
import {
  type Accumulator,
  type AggregateFunction,
  type Argument,
  type CallSite,
  type ScalarFunction,
  Subtyped,
} from '../../vm/functions/definition.ts';
import type { Connection } from '../connection.ts';
import { describeKind, misuse, refusePromise, requireCallback, requireOptions, requireString } from '../misuse.ts';
import { toValue } from '../values/to-value.ts';
import { CallContext } from './call-context.ts';
import { CallbackError } from './callback-error.ts';
import type { Aggregate, Context, FunctionOptions, WindowAggregate } from './types.ts';

const MAX_NAME_LENGTH = 255;
const OPTION_TYPES = {
  nArg: 'number',
  deterministic: 'boolean',
  directOnly: 'boolean',
  innocuous: 'boolean',
  returns: ['real'],
} as const;

export function functionTraits(name: string, options: FunctionOptions) {
  const { nArg = -1, deterministic = false, directOnly = false, innocuous = false } = options;
  const [minArgs, maxArgs] = nArg < 0 ? [0, Infinity] : [nArg, nArg];
  return { name: foldCase(name), minArgs, maxArgs, deterministic, directOnly, innocuous };
}

/** What every kind of user function needs in order to take arguments and give a result. */
class Signature {
  readonly traits: ReturnType<typeof functionTraits>;
  readonly label: string;
  private readonly conn: Connection;
  private readonly subject: string;
  private readonly returnsReal: boolean;

  constructor(conn: Connection, name: string, options: FunctionOptions) {
    requireString(name, 'a function name');
    if (name === '' || name.length > MAX_NAME_LENGTH)
      throw misuse(`a function name must have 1 to ${MAX_NAME_LENGTH} characters`);
    requireOptions(options, OPTION_TYPES);
    const { nArg = -1 } = options;
    const most = conn.limit('functionArg');
    if (!Number.isInteger(nArg) || nArg < -1 || nArg > most)
      throw misuse(`nArg must be a whole number from -1 to ${most}`);
    this.traits = functionTraits(name, options);
    this.label = `the function ${name}()`;
    this.conn = conn;
    this.subject = `the result of ${name}()`;
    this.returnsReal = options.returns === 'real';
  }

  contextAt(site: CallSite): CallContext {
    site.cache ??= new CallContext(this.conn, site.environment);
    return site.cache as CallContext;
  }

  toResult(result: unknown, site: CallSite, subtype: number): Argument {
    const value = typeof result === 'number' && this.returnsReal ? makeReal(result) : this.toValue(result, site);
    return subtype === 0 ? value : new Subtyped(value, subtype);
  }

  private toValue(result: unknown, site: CallSite): Value {
    if (result === undefined) return null;
    const value = toValue(refusePromise(result, this.label), site.environment.limits.length, this.subject);
    return this.returnsReal && (typeof value === 'number' || typeof value === 'bigint')
      ? makeReal(Number(value))
      : value;
  }
}

export function scalarFunction(
  conn: Connection,
  name: string,
  options: FunctionOptions,
  callback: (ctx: Context) => unknown,
): ScalarFunction {
  const signature = new Signature(conn, name, options);
  requireCallback(callback, signature.label);
  const call = (site: CallSite, ...args: Argument[]): Argument => {
    const context = signature.contextAt(site);
    // Copying in place lets V8 do without the rest array.
    for (let i = 0; i < args.length; i++) context.args[i] = args[i];
    context.length = args.length;
    context.resultSubtype = 0;
    let result: unknown;
    try {
      result = callback(context);
    } catch (error) {
      throw new CallbackError(error);
    }
    context.length = 0;
    return signature.toResult(result, site, context.resultSubtype);
  };
  return { kind: 'scalar', ...signature.traits, readsSubtypes: true, returnsSubtype: true, call };
}

export function aggregateFunction<A>(
  conn: Connection,
  name: string,
  options: FunctionOptions,
  aggregate: Aggregate<A>,
  isWindowable: boolean,
): AggregateFunction {
  const signature = new Signature(conn, name, options);
  const methods = ['init', 'step', 'finalize', ...(isWindowable ? ['value', 'inverse'] : [])];
  if (typeof aggregate !== 'object' || aggregate === null) {
    throw misuse(`an aggregate must be an object with ${methods.join(', ')}, not ${describeKind(aggregate)}`);
  }
  for (const method of methods) requireCallback(Reflect.get(aggregate, method), `${method} of ${signature.label}`);
  const create = (site: CallSite) => new UserAccumulator(signature, aggregate as WindowAggregate<A>, site);
  return { kind: 'aggregate', ...signature.traits, readsSubtypes: true, returnsSubtype: true, isWindowable, create };
}

class UserAccumulator<A> implements Accumulator {
  private readonly signature: Signature;
  private readonly aggregate: WindowAggregate<A>;
  private readonly site: CallSite;
  private readonly context: CallContext;
  private state: A;
  private subtype = 0;

  constructor(signature: Signature, aggregate: WindowAggregate<A>, site: CallSite) {
    this.signature = signature;
    this.aggregate = aggregate;
    this.site = site;
    this.context = signature.contextAt(site);
    try {
      this.state = refusePromise(aggregate.init(), signature.label);
    } catch (error) {
      throw new CallbackError(error);
    }
  }

  step(...args: Argument[]): void {
    const { context } = this;
    for (let i = 0; i < args.length; i++) context.args[i] = args[i];
    context.length = args.length;
    context.resultSubtype = this.subtype;
    try {
      this.advance(this.aggregate.step(context, this.state));
    } catch (error) {
      throw new CallbackError(error);
    }
  }

  inverse(...args: Argument[]): void {
    const { context } = this;
    for (let i = 0; i < args.length; i++) context.args[i] = args[i];
    context.length = args.length;
    context.resultSubtype = this.subtype;
    try {
      this.advance(this.aggregate.inverse(context, this.state));
    } catch (error) {
      throw new CallbackError(error);
    }
  }

  value(): Argument {
    return this.result(false);
  }

  finalize(): Argument {
    return this.result(true);
  }

  private advance(next: A | void): void {
    this.subtype = this.context.resultSubtype;
    this.context.length = 0;
    if (next !== undefined && next !== this.state) this.state = refusePromise(next, this.signature.label);
  }

  private result(isFinal: boolean): Argument {
    let result: unknown;
    try {
      result = isFinal ? this.aggregate.finalize(this.state) : this.aggregate.value(this.state);
    } catch (error) {
      throw new CallbackError(error);
    }
    return this.signature.toResult(result, this.site, this.subtype);
  }
}

export function userCollation(name: string, callback: (a: string, b: string) => number): Collation {
  requireString(name, 'a collation name');
  const label = `the collation ${name}`;
  requireCallback(callback, label);
  const compare = (a: string, b: string): number => {
    let order: unknown;
    try {
      order = callback(a.toWellFormed(), b.toWellFormed());
    } catch (error) {
      throw new CallbackError(error);
    }
    if (typeof order === 'number' && !Number.isNaN(order)) return order;
    refusePromise(order, label);
    throw misuse(`${label} must return a negative number, zero or a positive number`);
  };
  return { name, compare, isBinary: false };
}
