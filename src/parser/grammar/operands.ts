import type { IOrAlt } from 'chevrotain';
import * as T from '../lexer/tokens.ts';
import type { Call, Case, CaseBranch, Cast, ColumnReference, Expression, Raise } from '../syntax/expression.ts';
import type { Name } from '../syntax/name.ts';
import type { OrderingTerm, Select } from '../syntax/select.ts';
import { NONE } from './base.ts';
import { LiteralGrammar } from './literals.ts';

/** What a subquery adds to the nesting of its brackets: it takes about twice their stack. */
const SUBQUERY_LEVELS = 1;

export function columnNamed(name: Name): ColumnReference {
  return { kind: 'column', schema: undefined, table: undefined, name, start: name.start, end: name.end };
}

/** What stands between operators: names, calls, brackets, CASE, CAST, EXISTS and RAISE. */
export abstract class OperandGrammar extends LiteralGrammar {
  protected abstract readonly expression: () => Expression;
  protected abstract readonly select: () => Select;
  protected abstract readonly orderBy: () => readonly OrderingTerm[];
  protected abstract readonly over: () => NonNullable<Call['over']>;

  /** The height of the tallest expression that has been read since this was last cleared. */
  protected tallest = 0;

  /** A select inside the brackets of an expression. */
  protected subquery(): Select {
    this.enter(SUBQUERY_LEVELS);
    const select = this.select();
    this.leave(SUBQUERY_LEVELS);
    return select;
  }

  private readonly operands: IOrAlt<Expression>[] = [
    { ALT: () => this.currentMoment(), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.cast(), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.raise(), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.columnOrCall() },
    { ALT: () => this.textOrColumn(), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.literalOf(this.take(T.Literal)) },
    { ALT: () => this.parameter() },
    { ALT: () => this.bracketed() },
    { ALT: () => this.exists() },
    { ALT: () => this.caseExpression() },
  ];

  protected readonly operand = this.rule('Operand', (): Expression => this.OR(this.operands));

  /** The short path for a number, and for a column whose name is no keyword. */
  protected plainOperand(): Expression | undefined {
    const token = this.next;
    if (token.is(T.PlainNumber)) return this.literalOf(this.consumeToken());
    if (token.tokenType !== T.Identifier || token.peek().tokenType === T.LeftBracket) return undefined;
    const name = this.nameOf(this.consumeToken());
    return this.accept(T.Dot) ? this.qualifiedColumn(name) : columnNamed(name);
  }

  private textOrColumn(): Expression {
    const token = this.take(T.Text);
    return this.after(T.Dot, () => this.qualifiedColumn(this.nameOf(token))) ?? this.literalOf(token);
  }

  private columnOrCall(): Expression {
    const name = this.nameOf(this.take(T.OperandName));
    return (
      this.after(T.LeftBracket, () => this.call(name)) ??
      this.after(T.Dot, () => this.qualifiedColumn(name)) ??
      columnNamed(name)
    );
  }

  private qualifiedColumn(first: Name): ColumnReference {
    const second = this.name();
    const third = this.after(T.Dot, this.name);
    const { start } = first;
    // SQLite counts each dot as a level of the tree.
    this.tallest = third ? 2 : 1;
    return third
      ? { kind: 'column', schema: first, table: second, name: third, start, end: third.end }
      : { kind: 'column', schema: undefined, table: first, name: second, start, end: second.end };
  }

  private call(name: Name): Call {
    this.enter();
    const star = this.accept(T.Star);
    const distinct = !star && this.acceptOneOf(T.Quantifier) === 'distinct';
    const args = star ? NONE : (this.OPTION(this.expressions) ?? NONE);
    const terms = star ? NONE : this.orderBy();
    this.take(T.RightBracket);
    const filter = this.after(T.FILTER, this.filter);
    const over = this.after(T.OVER, this.over);
    this.leave();
    const orderBy = args.length === 0 ? NONE : terms;
    const call: Call = {
      kind: 'call',
      name,
      distinct,
      star,
      args,
      orderBy,
      filter,
      over,
      start: name.start,
      end: this.end,
    };
    this.checkCall(call);
    return call;
  }

  protected readonly expressions = (): Expression[] => this.list(this.expression);

  private readonly filter = (): Expression => {
    this.phrase(T.LeftBracket, T.WHERE);
    return this.closed(this.expression());
  };

  private checkCall({ name, args, distinct, orderBy, over, start }: Call): void {
    if (args.length > this.source.limits.functionArg) {
      this.refuse(`too many arguments on function ${this.textBetween(name.start, name.end)}`, start);
    }
    if (over && distinct) this.refuse('DISTINCT is not supported for window functions', start);
    if (over && orderBy.length > 0) this.refuse(`ORDER BY may not be used with non-aggregate ${name.text}()`, start);
  }

  private bracketed(): Expression {
    const start = this.start;
    this.take(T.LeftBracket);
    this.enter();
    const content = this.OR1(this.selectOrExpressions);
    this.take(T.RightBracket);
    this.leave();
    if (!Array.isArray(content)) return { kind: 'subquery', select: content, start, end: this.end };
    if (content.length > 1) return { kind: 'row', items: content, start, end: this.end };
    // The brackets make no node, so they add nothing to the height.
    this.tallest--;
    return content[0];
  }

  private readonly selectOrExpressions: IOrAlt<Select | Expression[]>[] = [
    { ALT: () => this.subquery(), IGNORE_AMBIGUITIES: true },
    { ALT: this.expressions },
  ];

  private exists(): Expression {
    const start = this.start;
    this.phrase(T.EXISTS, T.LeftBracket);
    this.enter();
    const select = this.closed(this.subquery());
    this.leave();
    return { kind: 'exists', select, start, end: this.end };
  }

  private caseExpression(): Case {
    const start = this.start;
    this.take(T.CASE);
    this.enter();
    const operand = this.OPTION1(this.expression);
    this.take(T.WHEN);
    const branches = [this.caseBranch()];
    this.repeat(T.WHEN, () => branches.push(this.caseBranch()));
    const otherwise = this.after(T.ELSE, this.expression);
    this.take(T.END);
    this.leave();
    return { kind: 'case', operand, branches, otherwise, start, end: this.end };
  }

  private caseBranch(): CaseBranch {
    const when = this.expression();
    this.take(T.THEN);
    return { when, result: this.expression() };
  }

  private cast(): Cast {
    const start = this.start;
    this.phrase(T.CAST, T.LeftBracket);
    this.enter();
    const operand = this.expression();
    this.take(T.AS);
    const type = this.closed(this.typeName());
    this.leave();
    return { kind: 'cast', operand, type, start, end: this.end };
  }

  private raise(): Raise {
    const start = this.start;
    this.phrase(T.RAISE, T.LeftBracket);
    this.enter();
    let message: Expression | undefined;
    const action = this.OR2([
      { ALT: () => this.phrase(T.IGNORE) && 'ignore' },
      {
        ALT: () => {
          const failure = this.takeOneOf(T.Failure);
          this.take(T.Comma);
          message = this.expression();
          return failure;
        },
      },
    ] satisfies IOrAlt<Raise['action']>[]);
    this.take(T.RightBracket);
    this.leave();
    return { kind: 'raise', action, message, start, end: this.end };
  }
}
