// Every choice in the grammar is made on one token, by a table that is built when the choice is first met.
// Chevrotain's own strategy builds all of them at start-up; here it only validates the grammar.
import {
  Alternation,
  Alternative,
  type BaseParser,
  type IOrAlt,
  type IProduction,
  LLkLookaheadStrategy,
  NonTerminal,
  Option,
  type OptionalProductionType,
  Repetition,
  type Rule,
  Terminal,
} from 'chevrotain';
import type { Token } from '../lexer/lexer.ts';

/** What the tables need of the parser. */
interface Reader {
  readonly next: Token;
}

function nextTokenType(parser: BaseParser): number {
  return (parser as BaseParser & Reader).next.tokenTypeIdx;
}

function partsOf(production: IProduction): readonly IProduction[] {
  return 'definition' in production ? (production.definition as IProduction[]) : [];
}

function findProduction(
  within: IProduction,
  type: abstract new (...args: never[]) => IProduction,
  occurrence: number,
): IProduction | undefined {
  for (const part of partsOf(within)) {
    if (part instanceof type && 'idx' in part && part.idx === occurrence) return part;
    const found = part instanceof NonTerminal ? undefined : findProduction(part, type, occurrence);
    if (found) return found;
  }
  return undefined;
}

/** Reports each token type that can begin a production, and returns whether it can also be empty. */
function visitFirstTokens(production: IProduction, report: (tokenType: number) => void): boolean {
  if (production instanceof Terminal) {
    const { tokenTypeIdx = 0, categoryMatches = [] } = production.terminalType;
    report(tokenTypeIdx);
    categoryMatches.forEach(report);
    return false;
  }
  const parts = partsOf(production);
  if (production instanceof Alternation) return parts.map((part) => visitFirstTokens(part, report)).includes(true);
  const empty = parts.every((part) => visitFirstTokens(part, report));
  return empty || production instanceof Option || production instanceof Repetition;
}

const TABLE_SIZE = 256;

/** For each token type, the position from 1 of the first alternative that takes it, or else of the empty one, or 0. */
function buildTable(alternatives: readonly IProduction[], skip = -1): Uint8Array {
  const table = new Uint8Array(TABLE_SIZE);
  for (let i = alternatives.length - 1; i >= 0; i--) {
    if (i === skip) continue;
    const mark = (tokenType: number): void => {
      table[tokenType] = i + 1;
    };
    if (visitFirstTokens(alternatives[i], mark) && alternatives[i] instanceof Alternative) table.fill(i + 1);
  }
  return table;
}

export class TableLookahead extends LLkLookaheadStrategy {
  constructor() {
    super({ maxLookahead: 1 });
  }

  /** Where alternatives overlap the earlier wins, which is how a keyword comes before a name. Only the first may have a gate. */
  override buildLookaheadForAlternation(options: { prodOccurrence: number; rule: Rule; hasPredicates: boolean }) {
    const { rule, prodOccurrence, hasPredicates } = options;
    let table: Uint8Array | undefined;
    return function (this: BaseParser, alternatives?: IOrAlt<unknown>[]): number | undefined {
      if (hasPredicates && alternatives?.[0].GATE?.()) return 0;
      table ??= buildTable(partsOf(findProduction(rule, Alternation, prodOccurrence) ?? rule), hasPredicates ? 0 : -1);
      const position = table[nextTokenType(this)];
      return position === 0 ? undefined : position - 1;
    };
  }

  /** The grammar's only optional productions are OPTION and MANY. Both take the next token whenever they can. */
  override buildLookaheadForOptional(options: {
    prodOccurrence: number;
    rule: Rule;
    prodType: OptionalProductionType;
  }) {
    const { rule, prodOccurrence, prodType } = options;
    let table: Uint8Array | undefined;
    return function (this: BaseParser): boolean {
      table ??= buildTable([findProduction(rule, prodType === 'Option' ? Option : Repetition, prodOccurrence) ?? rule]);
      return table[nextTokenType(this)] !== 0;
    };
  }
}
