import { foldCase } from '../../names.ts';
import { builtinFunctions } from './builtins.ts';
import type { SqlFunction } from './definition.ts';
import { likeFunction } from './patterns/functions.ts';

type Overloads = readonly SqlFunction[];

const NONE: Overloads = [];
let builtinsByName: Map<string, Overloads> | undefined;

function builtins(): ReadonlyMap<string, Overloads> {
  if (builtinsByName === undefined) {
    builtinsByName = new Map();
    for (const builtin of builtinFunctions()) {
      builtinsByName.set(builtin.name, [...(builtinsByName.get(builtin.name) ?? NONE), builtin]);
    }
  }
  return builtinsByName;
}

/** An overload that names its arity wins over one that takes any number of arguments. */
function bestMatch(overloads: Overloads | undefined, argCount: number): SqlFunction | undefined {
  let variadic: SqlFunction | undefined;
  for (const overload of overloads ?? NONE) {
    if (argCount < overload.minArgs || argCount > overload.maxArgs) continue;
    if (overload.maxArgs !== Infinity) return overload;
    variadic ??= overload;
  }
  return variadic;
}

/** The functions of one connection: its own, in front of the built-ins that all connections share. */
export class FunctionRegistry {
  private readonly own = new Map<string, Overloads>();

  find(name: string, argCount: number): SqlFunction | undefined {
    const key = foldCase(name);
    return bestMatch(this.own.get(key), argCount) ?? bestMatch(builtins().get(key), argCount);
  }

  /** Every overload of a name, whatever its arity. */
  named(name: string): Overloads {
    const key = foldCase(name);
    return [...(this.own.get(key) ?? NONE), ...(builtins().get(key) ?? NONE)];
  }

  all(): Overloads {
    return [...builtins().values(), ...this.own.values()].flat();
  }

  /** Replaces the connection's own function of the same name and arity, if there is one. */
  define(definition: SqlFunction): void {
    const key = foldCase(definition.name);
    const others = (this.own.get(key) ?? NONE).filter(
      (other) => other.minArgs !== definition.minArgs || other.maxArgs !== definition.maxArgs,
    );
    this.own.set(key, [definition, ...others]);
  }

  /** Removes the connection's own function of this arity (-1 for any number), or of every arity. Says if there was one. */
  remove(name: string, argCount?: number): boolean {
    const key = foldCase(name);
    const overloads = this.own.get(key) ?? NONE;
    const kept = overloads.filter(
      (overload) => argCount !== undefined && overload.maxArgs !== (argCount < 0 ? Infinity : argCount),
    );
    if (kept.length === 0) this.own.delete(key);
    else this.own.set(key, kept);
    return kept.length < overloads.length;
  }

  /** `PRAGMA case_sensitive_like`. As in SQLite, it also replaces a `like` that the user defined. */
  setCaseSensitiveLike(isSensitive: boolean): void {
    for (const argCount of [2, 3]) this.define(likeFunction(argCount, !isSensitive));
  }
}
