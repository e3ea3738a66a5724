// like and glob, which take the pattern first.
import { sqlError } from '../../../error.ts';
import { TextSpan } from '../../../storage/value/text-span.ts';
import type { Value } from '../../../storage/value/value.ts';
import { beforeNul, codePoints } from '../characters.ts';
import { scalar, textArgument } from '../declare.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { exceedsBytes } from '../length-limit.ts';
import { ByteMatcher } from './byte-matcher.ts';
import { parseGlob, parseLike } from './segments.ts';
import { type Matcher, textMatcher } from './text-matcher.ts';

interface CompiledPattern {
  readonly pattern: Value;
  readonly escapeValue: Value | undefined;
  /** Null where the pattern or the escape is NULL. */
  readonly matches: Matcher | null;
  readonly onBytes: ByteMatcher | undefined;
}

type PatternTraits = NonNullable<ScalarFunction['pattern']>;

function compileAtSite(site: CallSite, traits: PatternTraits, pattern: Value, escapeValue?: Value): CompiledPattern {
  const text = textArgument(site, pattern);
  if (exceedsBytes(text, site.environment.limits.likePatternLength)) throw sqlError('LIKE or GLOB pattern too complex');
  const escapeCodes = escapeValue == null ? undefined : codePoints(beforeNul(textArgument(site, escapeValue)));
  if (escapeCodes && escapeCodes.length !== 1) throw sqlError('ESCAPE expression must be a single character');
  const segments = traits.syntax === 'like' ? parseLike(beforeNul(text), escapeCodes?.[0]) : parseGlob(beforeNul(text));
  const matches = pattern === null || escapeValue === null ? null : textMatcher(segments, traits.ignoresCase);
  const compiled = { pattern, escapeValue, matches, onBytes: ByteMatcher.of(segments, traits.ignoresCase) };
  site.cache = compiled;
  return compiled;
}

function patternFunction(argCount: number, traits: PatternTraits): ScalarFunction {
  const call = (site: CallSite, pattern: Value, text: Value | TextSpan, escapeValue?: Value): Value => {
    let compiled = site.cache as CompiledPattern | undefined;
    if (compiled === undefined || compiled.pattern !== pattern || compiled.escapeValue !== escapeValue) {
      compiled = compileAtSite(site, traits, pattern, escapeValue);
    }
    if (text === null || compiled.matches === null) return null;
    if (!(text instanceof TextSpan)) return compiled.matches(textArgument(site, text)) ? 1 : 0;
    return (compiled.onBytes?.matches(text) ?? compiled.matches(text.text())) ? 1 : 0;
  };
  return scalar(traits.syntax, argCount, call, { pattern: traits, spanArgument: 1 });
}

export function likeFunction(argCount: number, ignoresCase: boolean): ScalarFunction {
  return patternFunction(argCount, { syntax: 'like', ignoresCase });
}

export function patternFunctions(): ScalarFunction[] {
  return [likeFunction(2, true), likeFunction(3, true), patternFunction(2, { syntax: 'glob', ignoresCase: false })];
}
