// The ranges of an index that hold every match of a LIKE or a GLOB.
import { BINARY, NOCASE } from '../../storage/value/collation.ts';
import { MIN_INT64, type Value } from '../../storage/value/value.ts';
import type { ScalarFunction } from '../../vm/functions/definition.ts';
import { bare, columnOf, literal } from '../bind/expr.ts';
import { affinityOf, compareWith } from '../bind/traits.ts';
import type { ComparisonRule, Expr, TableSource } from '../bind/tree.ts';
import { ROWID } from '../catalog/schema.ts';

/** The plain ASCII that every match starts with. */
function prefixOf(pattern: Value, special: string, ignoresCase: boolean): string {
  if (typeof pattern !== 'string') return '';
  let end = 0;
  while (pattern[end] >= ' ' && pattern[end] < '~' && !special.includes(pattern[end])) end++;
  return ignoresCase ? pattern.slice(0, end).toLowerCase() : pattern.slice(0, end);
}

/** The least text after all that start with the prefix. */
function pastPrefix(prefix: string): string {
  return prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1);
}

/**
 * Ranges that share no row. The first is of text; the next is of all blobs, which a text column can hold and a pattern
 * can match. A pattern that is a parameter may have no prefix, and then those two are empty and a third is the table.
 */
export function patternRanges(expr: Expr, source: TableSource): Expr[][] | undefined {
  if (expr.kind !== 'call' || !expr.function.pattern) return undefined;
  const { syntax, ignoresCase } = expr.function.pattern;
  const [pattern, subject, escaped] = expr.args.map(bare);
  if (escaped && (escaped.kind !== 'literal' || typeof escaped.value !== 'string')) return undefined;
  const special = (syntax === 'like' ? '%_' : '*?[') + (escaped?.value ?? '');
  const isParameter = pattern.kind === 'parameter' && !source.table.clusteredKey;
  const hasPrefix = pattern.kind === 'literal' && prefixOf(pattern.value, special, ignoresCase) !== '';
  if (affinityOf(subject) !== 'text' || !(isParameter || hasPrefix)) return undefined;

  const collation = ignoresCase ? NOCASE : BINARY['UTF-8'];
  /** A bound of NULL makes its range empty. */
  const bound = (fromPrefix: (prefix: string) => Value, withoutPrefix: Value = null): Expr => {
    const compute = (value: Value): Value => {
      const prefix = prefixOf(value, special, ignoresCase);
      return prefix === '' ? withoutPrefix : fromPrefix(prefix);
    };
    if (pattern.kind === 'literal') return literal(compute(pattern.value));
    const call: ScalarFunction['call'] = (_, value) => compute(value as Value);
    const definition: ScalarFunction = {
      kind: 'scalar',
      name: 'pattern_bound',
      minArgs: 1,
      maxArgs: 1,
      deterministic: true,
      call,
    };
    return { kind: 'call', function: definition, collation, pureContext: undefined, args: [pattern] };
  };
  const rule: ComparisonRule = { affinity: 'none', collation };
  const ranges = [
    [compareWith('>=', subject, bound(String), rule), compareWith('<', subject, bound(pastPrefix), rule)],
    [
      compareWith(
        '>=',
        subject,
        bound(() => new Uint8Array()),
        rule,
      ),
    ],
  ];
  if (!isParameter) return ranges;
  return [
    ...ranges,
    [
      compareWith(
        '>=',
        columnOf(source, ROWID),
        bound(() => null, MIN_INT64),
        { affinity: 'numeric', collation },
      ),
    ],
  ];
}
