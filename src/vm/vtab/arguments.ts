import type { ScanRequest } from './module.ts';

/**
 * Finds the arguments of a table-valued function: for each of its hidden columns, the position of an `=` constraint
 * on it, or -1. Undefined where an argument is given but is not known yet in this join order.
 */
export function findArguments({ constraints }: ScanRequest, columns: readonly number[]): number[] | undefined {
  const positions: number[] = [];
  for (const column of columns) {
    const isArgument = (constraint: (typeof constraints)[number]) =>
      constraint.column === column && constraint.operator === '=';
    const position = constraints.findIndex((constraint) => isArgument(constraint) && constraint.usable);
    if (position < 0 && constraints.some(isArgument)) return undefined;
    positions.push(position);
  }
  return positions;
}
