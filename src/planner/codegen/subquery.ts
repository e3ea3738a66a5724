// Subqueries in expressions. One that reads nothing from outside runs only the first time that it is reached.
import type { Register } from '../../vm/instructions/operands.ts';
import type { Query } from '../bind/tree.ts';
import type { Generator } from './generator.ts';

/** Emits `fill` for a result made by `create`. Uses of a stable query with the same `kind` share the result. */
export function emitSubquery<Result>(
  g: Generator,
  query: Query,
  kind: string,
  title: string,
  create: () => Result,
  fill: (result: Result) => void,
): Result {
  if (!g.isStable(query)) {
    const result = create();
    g.explain(`CORRELATED ${title}`, () => fill(result));
    return result;
  }
  const { flag, result } = g.keptResult(query, kind, create);
  g.once(() => g.explain(title, () => g.withRuns(1, () => fill(result))), flag);
  return result;
}

/** The first row of a query, or NULLs. A lone value keeps its subtype. */
export function emitSubqueryRow(g: Generator, query: Query): readonly Register[] {
  const create = (): Register[] => g.registers(query.columns.length);
  return emitSubquery(g, query, 'row', 'SCALAR SUBQUERY', create, (result) => {
    for (const target of result) g.copy(g.constant(null), target);
    g.block((end) => {
      const keep = (row: readonly Register[]): void => {
        for (const [i, target] of result.entries()) {
          g.copy(row[i], target);
          if (g.maySubtype(row[i])) g.markSubtyped(target);
        }
        g.emit({ op: 'Goto', to: end });
      };
      g.query(query, keep, { isFirstRowOnly: true, keepsSubtypes: result.length === 1 });
    });
  });
}

export function emitExists(g: Generator, query: Query): Register {
  const fill = (result: Register): void =>
    g.block((end) => {
      g.copy(g.constant(1), result);
      g.query(query, () => g.emit({ op: 'Goto', to: end }), { isFirstRowOnly: true });
      g.copy(g.constant(0), result);
    });
  return emitSubquery(g, query, 'exists', 'SCALAR SUBQUERY', () => g.register(), fill);
}
