// Arrays of values. All are made here, so that V8 sees one kind of array and never converts one.
import type { Value } from '../../storage/value/value.ts';
import type { Register } from '../instructions/operands.ts';

export function nulls(count: number): Value[] {
  const values: Value[] = [null];
  for (let i = 1; i < count; i++) values.push(null);
  if (count === 0) values.pop();
  return values;
}

export const NO_VALUES: readonly Value[] = nulls(0);

/** Makes a function that copies some registers into an array, the same one each time, and returns it. */
export function gatherer(registers: readonly Value[], sources: readonly Register[]): () => Value[] {
  const values = nulls(sources.length);
  return () => {
    for (let i = 0; i < sources.length; i++) values[i] = registers[sources[i]];
    return values;
  };
}
