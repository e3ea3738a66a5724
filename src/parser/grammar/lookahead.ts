// Chevrotain's analysis of the grammar takes longer than all the rest of start-up. So a test runs it, validates the
// grammar, and keeps the outcome in decisions.ts; here each decision becomes a table when it is first met.
import type { IOrAlt } from 'chevrotain';
import type { Token } from '../lexer/lexer.ts';
import { typesByName } from '../lexer/token-type.ts';
import { Mismatch } from '../syntax-error.ts';
import { DECISIONS } from './decisions.ts';

/** For an OR, the index of the alternative to take. For an OPTION or a MANY, whether to enter it. */
export type Lookahead = (this: { readonly next: Token }, alternatives: IOrAlt<unknown>[]) => number | boolean;

/** Chevrotain's key for a production holds its occurrence in the low 8 bits, and its DSL method in the next 4. */
const METHODS = ['', 'OR', 'OPTION', 'MANY'];

export function buildLookahead(ruleName: string, key: number): Lookahead {
  const method = METHODS[(key >> 8) & 0xf];
  const alternatives = DECISIONS[`${ruleName} ${method}${key & 0xff}`];
  const table = buildTable(alternatives);
  if (method !== 'OR') {
    return function () {
      return table[this.next.tokenType.id] === 0;
    };
  }
  const gated = alternatives[0] === 'GATE';
  return function (choices) {
    if (gated && choices[0].GATE?.()) return 0;
    const index = table[this.next.tokenType.id];
    if (index < 0) throw new Mismatch();
    return index;
  };
}

/** The alternative for each token type, or -1. The earliest wins, which is how a keyword comes before a name. */
function buildTable(alternatives: readonly string[]): Int8Array {
  const table = new Int8Array(typesByName.size).fill(alternatives.indexOf(''));
  for (let index = alternatives.length - 1; index >= 0; index--) {
    for (const name of alternatives[index].split(' ')) {
      for (const member of typesByName.get(name)?.members ?? []) table[member.id] = index;
    }
  }
  return table;
}
