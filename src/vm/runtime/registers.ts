// Arrays of values. All are made here, so that V8 sees one kind of array and never converts one.

import type { Value } from '../../storage/value/value.ts';
import type { Register } from '../instructions/operands.ts';
import type { Preset } from '../instructions/program.ts';

const MAX_KEPT_LENGTH = 4096;
let blank: Value[] = [null];

export function nulls(count: number): Value[] {
  while (blank.length < count) blank = blank.concat(blank);
  const values = blank.slice(0, count);
  if (blank.length > MAX_KEPT_LENGTH) blank = [null];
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

export function byRegister<Source>(presets: readonly Preset<Source>[]): Map<Register, Source> {
  return new Map(presets.map(({ register, source }) => [register, source]));
}
