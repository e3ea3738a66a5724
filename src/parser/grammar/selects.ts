import type { IOrAlt } from 'chevrotain';
import { foldCase } from '../../names.ts';
import * as T from '../lexer/tokens.ts';
import type { Expression } from '../syntax/expression.ts';
import type {
  CommonTable,
  CompoundOperator,
  ExpressionColumn,
  Limit,
  OrderingTerm,
  ResultColumn,
  Select,
  SelectCore,
  StarColumn,
  With,
} from '../syntax/select.ts';
import { NONE } from './base.ts';
import { FromGrammar } from './from.ts';

/** What comes before the first keyword of a query or a write. */
export interface Preamble {
  readonly start: number;
  readonly with: With | undefined;
}

/** A core with the clauses that may follow it, which are allowed only on the last core of a compound. */
interface Term {
  readonly core: SelectCore;
  readonly orderBy: readonly OrderingTerm[];
  readonly limit: Limit | undefined;
}

/** SELECT, VALUES, compounds and WITH. */
export abstract class SelectGrammar extends FromGrammar {
  /** True within a view or a trigger. */
  protected inStoredBody = false;

  protected readonly select = this.rule('Select', (): Select => this.compound(this.preamble()));

  protected preamble(): Preamble {
    return { start: this.start, with: this.after(T.WITH, this.commonTables) };
  }

  private readonly commonTables = this.rule('With', (): With => {
    const recursive = this.accept(T.RECURSIVE);
    const names = new Set<string>();
    return { recursive, tables: this.list(() => this.commonTable(names)) };
  });

  private commonTable(earlierNames: Set<string>): CommonTable {
    const name = this.name();
    const columns = this.after(T.LeftBracket, this.closedColumnNames);
    this.take(T.AS);
    const materialized =
      this.after(T.MATERIALIZED, () => true) ?? this.after(T.NOT, () => !this.phrase(T.MATERIALIZED));
    this.take(T.LeftBracket);
    this.enter();
    const select = this.closed(this.select());
    this.leave();
    if (earlierNames.has(foldCase(name.text))) this.refuse(`duplicate WITH table name: ${name.text}`, name.start);
    earlierNames.add(foldCase(name.text));
    return { name, columns, materialized, select };
  }

  protected compound(preamble: Preamble): Select {
    const first = this.selectTerm();
    if (this.RECORDING_PHASE || this.next.is(T.UNION) || this.next.is(T.SetOperator))
      return this.laterTerms(preamble, first);
    return this.selectOf(preamble, [first.core], NONE, first);
  }

  private selectOf(
    preamble: Preamble,
    cores: SelectCore[],
    operators: readonly CompoundOperator[],
    { orderBy, limit }: Term,
  ): Select {
    return {
      kind: 'select',
      with: preamble.with,
      cores,
      operators,
      orderBy,
      limit,
      start: preamble.start,
      end: this.end,
    };
  }

  private laterTerms(preamble: Preamble, first: Term): Select {
    let last = first;
    const cores = [last.core];
    const operators: CompoundOperator[] = [];
    let misplaced: { message: string; offset: number } | undefined;
    this.MANY9(() => {
      const offset = this.start;
      const operator = this.compoundOperator();
      this.ACTION(() => {
        if (last.orderBy.length === 0 && !last.limit) return;
        const clause = last.orderBy.length > 0 ? 'ORDER BY' : 'LIMIT';
        misplaced = { message: `${clause} clause should come after ${operator.toUpperCase()} not before`, offset };
      });
      operators.push(operator);
      last = this.selectTerm();
      cores.push(last.core);
    });
    const { start } = preamble;
    const most = this.source.limits.compoundSelect;
    if (misplaced) this.refuse(misplaced.message, misplaced.offset);
    else if (cores.length > most && most > 0 && cores.length > 1)
      this.refuse('too many terms in compound SELECT', start);
    return this.selectOf(preamble, cores, operators, last);
  }

  private compoundOperator(): CompoundOperator {
    return this.OR9([
      { ALT: (): CompoundOperator => (this.take(T.UNION) && this.accept(T.ALL) ? 'union all' : 'union') },
      { ALT: () => this.takeOneOf(T.SetOperator) },
    ]);
  }

  private readonly selectTerm = this.rule('SelectCore', (): Term => this.OR(this.selectTerms));

  private readonly selectTerms: IOrAlt<Term>[] = [{ ALT: () => this.query() }, { ALT: () => this.values() }];

  private query(): Term {
    this.take(T.SELECT);
    const core: SelectCore = {
      kind: 'query',
      distinct: this.acceptOneOf(T.Quantifier) === 'distinct',
      columns: this.resultColumns(),
      from: this.after(T.FROM, this.fromItems) ?? NONE,
      where: this.where(),
      groupBy: this.after(T.GROUP, this.byExpressions) ?? NONE,
      having: this.after(T.HAVING, this.expression),
      windows: this.after(T.WINDOW, this.namedWindows) ?? NONE,
    };
    return { core, orderBy: this.orderBy(), limit: this.limit() };
  }

  protected where(): Expression | undefined {
    return this.after(T.WHERE, this.expression);
  }

  protected limit(): Limit | undefined {
    return this.after(T.LIMIT, this.limitValues);
  }

  private readonly limitValues = (): Limit => {
    const first = this.expression();
    const count = this.after(T.Comma, this.expression);
    return count ? { count, offset: first } : { count: first, offset: this.after(T.OFFSET, this.expression) };
  };

  private values(): Term {
    this.take(T.VALUES);
    const rows = this.list(this.row);
    const uneven = rows.find((row) => row.length !== rows[0].length);
    if (uneven && !this.checkedOnUse(rows))
      this.refuse('all VALUES must have the same number of terms', uneven[0].start);
    return { core: { kind: 'values', rows }, orderBy: NONE, limit: undefined };
  }

  /** SQLite stores a view or a trigger with uneven rows unless they are constant, and fails when it is used. */
  private checkedOnUse(rows: readonly Expression[][]): boolean {
    const constant = ({ kind }: Expression): boolean => ['null', 'number', 'string', 'blob'].includes(kind);
    return this.inStoredBody && (this.source.stored || !rows.flat().every(constant));
  }

  private readonly row = (): Expression[] => this.take(T.LeftBracket) && this.closed(this.list(this.expression));

  protected readonly resultColumns = (): ResultColumn[] => this.list(this.plainOrAnyColumn);

  /** The short path for a column that starts with a name. */
  private readonly plainOrAnyColumn = (): ResultColumn =>
    this.next.tokenType === T.Identifier && !this.atTableStar() ? this.expressionColumn() : this.resultColumn();

  private readonly resultColumn = this.rule('ResultColumn', (): ResultColumn => this.OR(this.resultColumnForms));

  private readonly resultColumnForms: IOrAlt<ResultColumn>[] = [
    { GATE: () => this.atTableStar(), ALT: () => this.tableStar() },
    { ALT: () => ({ kind: 'star', table: undefined, start: this.start, end: this.take(T.Star) && this.end }) },
    { ALT: () => this.expressionColumn() },
  ];

  /** `t.*` begins as `t.c` does: the one decision that needs more than the next token. */
  private atTableStar(): boolean {
    const { next } = this;
    if (!next.is(T.AnyName) || next.is(T.CAST) || next.is(T.RAISE) || next.is(T.CurrentMoment)) return false;
    const second = next.peek();
    return second.tokenType === T.Dot && second.peek().tokenType === T.Star;
  }

  private tableStar(): StarColumn {
    const table = this.name();
    this.phrase(T.Dot, T.Star);
    return { kind: 'star', table, start: table.start, end: this.end };
  }

  private expressionColumn(): ExpressionColumn {
    const start = this.start;
    const expression = this.expression();
    // As in SQLite, the text runs up to the next token, and so takes in a comment.
    const text = this.textBetween(start, this.start);
    return { kind: 'expression', expression, alias: this.alias(), text };
  }
}
