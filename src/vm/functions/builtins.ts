import { aggregateFunctions } from './aggregates/functions.ts';
import { coreFunctions } from './core.ts';
import { dateFunctions } from './date/functions.ts';
import type { SqlFunction } from './definition.ts';
import { encodingFunctions } from './encodings.ts';
import { generatorFunctions } from './generators.ts';
import { jsonReaders } from './json/readers.ts';
import { jsonWriters } from './json/writers.ts';
import { mathFunctions } from './math.ts';
import { patternFunctions } from './patterns/functions.ts';
import { printfFunctions } from './printf/functions.ts';
import { rankingFunctions } from './ranking.ts';
import { textFunctions } from './text.ts';

export function builtinFunctions(): SqlFunction[] {
  return [
    ...coreFunctions(),
    ...textFunctions(),
    ...encodingFunctions(),
    ...patternFunctions(),
    ...printfFunctions(),
    ...mathFunctions(),
    ...generatorFunctions(),
    ...dateFunctions(),
    ...jsonReaders(),
    ...jsonWriters(),
    ...aggregateFunctions(),
    ...rankingFunctions(),
  ];
}
