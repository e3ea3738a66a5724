// The grammar's arbitraries make fragments: functions from a scope to SQL text. A fragment names a column or table
// by a number, taken modulo what is in scope, so that every statement binds however far fast-check shrinks it.
import fc from 'fast-check';

export interface Table {
  name: string;
  columns: string[];
  /** Those that are not generated. */
  writable: string[];
  /** The column lists of its PRIMARY KEY and UNIQUE constraints. */
  keys: string[];
}

export interface Scope {
  /** What a subquery may read. */
  tables: Table[];
  /** The columns of the innermost query. */
  columns: string[];
  /** The columns of the queries around it. */
  outer: string[];
  /** Makes the aliases of each subquery differ from those around it. */
  prefix: string;
}

export type Fragment = (scope: Scope) => string;
export type Rule = fc.Arbitrary<Fragment>;

export const pick = <T>(items: readonly T[], choice: number): T => items[choice % items.length];
export const choice = fc.noBias(fc.nat(59));
export const rootScope = (tables: Table[], columns: string[] = []): Scope => ({
  tables,
  columns,
  outer: [],
  prefix: 's',
});

export function words(...texts: string[]): Rule {
  return fc.noBias(fc.constantFrom(...texts)).map((text) => () => text);
}

/** A template whose holes are rules. */
export function sql(texts: TemplateStringsArray, ...rules: Rule[]): Rule {
  return fc.tuple(...rules).map((parts) => (scope) => String.raw({ raw: texts }, ...parts.map((part) => part(scope))));
}

/** One of the options, each alone or after its weight. The first is the simplest, and shrinking moves to it. */
export function either<T>(...options: (fc.Arbitrary<T> | [number, fc.Arbitrary<T>])[]): fc.Arbitrary<T> {
  const weighted = options.map((option) => (Array.isArray(option) ? option : ([1, option] as const)));
  return fc.oneof({ withCrossShrink: true }, ...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

/** Present once in `odds` times. */
export function maybe(rule: Rule, odds = 2): Rule {
  return either([odds - 1, words('')], rule);
}

export function several<T>(arbitrary: fc.Arbitrary<T>, minLength: number, maxLength: number): fc.Arbitrary<T[]> {
  return fc.array(arbitrary, { minLength, maxLength, size: 'max' });
}

export function list(rule: Rule, minLength: number, maxLength: number, separator = ', '): Rule {
  return several(rule, minLength, maxLength).map(
    (parts) => (scope) => parts.map((part) => part(scope)).join(separator),
  );
}
