import { Alternation, getLookaheadPaths, NonTerminal, Option, Repetition } from 'chevrotain';
import { expect, test } from 'vitest';
import { SqlGrammar } from '../../src/parser/grammar/statements.ts';
import { typesByName } from '../../src/parser/lexer/token-type.ts';

const METHODS = [
  [Alternation, 'OR', 'Alternation'],
  [Option, 'OPTION', 'Option'],
  [Repetition, 'MANY', 'Repetition'],
];

/** Throws on an ambiguity, a left recursion or a production numbered twice. */
function analyse() {
  const grammar = new SqlGrammar(true);
  grammar.performSelfAnalysis();
  return Object.values(grammar.getGAstProductions());
}

function productionsIn(production) {
  if (production instanceof NonTerminal) return [];
  return [production, ...(production.definition ?? []).flatMap(productionsIn)];
}

/** The shorthands number their productions from 10, and need no table. */
function decisionsIn(rule) {
  return productionsIn(rule).flatMap((production) => {
    const [, method, prodType] = METHODS.find(([type]) => production instanceof type) ?? [];
    if (!method || production.idx >= 10) return [];
    const paths = getLookaheadPaths({ occurrence: production.idx, rule, prodType, maxLookahead: 1 });
    const mayBeEmpty = (path) => path.length > 1 && path.some((tokens) => tokens.length === 0);
    if (method === 'OR')
      expect(paths.filter(mayBeEmpty), `${rule.name}: an alternative is only sometimes empty`).toEqual([]);
    const alternatives = paths.map((path) => [...new Set(path.flat().map((type) => type.name))].join(' '));
    if (production.hasPredicates) alternatives[0] = 'GATE';
    return [[`${rule.name} ${method}${production.idx}`, method === 'OR' ? alternatives : alternatives.slice(0, 1)]];
  });
}

test('the grammar is valid, and its stored decisions are those that Chevrotain derives', async () => {
  const lines = analyse()
    .flatMap(decisionsIn)
    .map(([name, alternatives]) => `  '${name}': [${alternatives.map((tokens) => `'${tokens}'`).join(', ')}],`);
  await expect(`// Generated from the grammar by \`npx vitest run test/parser/grammar.test.ts --update\`.

/** For each choice in a rule, the tokens that begin each alternative. '' takes any other token; GATE asks the gate. */
// biome-ignore format: one decision a line
export const DECISIONS: Readonly<Record<string, readonly string[]>> = {
${lines.join('\n')}
};
`).toMatchFileSnapshot('../../src/parser/grammar/decisions.ts');
});

test('a token is in a category exactly where it is listed as a member', () => {
  const types = [...typesByName.values()];
  for (const category of types) {
    expect(new Set(types.filter((type) => type.is(category)))).toEqual(new Set(category.members));
  }
});
