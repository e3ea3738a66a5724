import type { SqlFunction } from './definition.ts';
import { patternFunctions } from './pattern.ts';
import { rankingFunctions } from './ranking.ts';

export function builtinFunctions(): SqlFunction[] {
  return [...patternFunctions(), ...rankingFunctions()];
}
