import type { IOrAlt } from 'chevrotain';
import type { Token } from '../lexer/lexer.ts';
import { typesByName } from '../lexer/token-type.ts';
import * as T from '../lexer/tokens.ts';
import type { Expression } from '../syntax/expression.ts';
import type { Span } from '../syntax/name.ts';
import type { Join, Select, TableItem } from '../syntax/select.ts';
import { Mismatch } from '../syntax-error.ts';
import { NONE } from './base.ts';
import { columnNamed, OperandGrammar } from './operands.ts';
import { OperatorStack, Precedence } from './operator-stack.ts';

export const PLAIN_JOIN: Join = { type: 'inner', natural: false, on: undefined, using: undefined };

const ENDINGS = new Set(
  [T.Comma, T.RightBracket, T.Semicolon, T.EndOfInput, T.AS, T.FROM, T.ORDER, T.LIMIT, T.Direction].flatMap(
    (type) => type.members,
  ),
);
const IS_ENDING = Uint8Array.from(typesByName.values(), (type) => Number(ENDINGS.has(type)));

function endsExpression(token: Token): boolean {
  return IS_ENDING[token.tokenType.id] === 1;
}

function selectAllFrom(table: TableItem, { start, end }: Span): Select {
  const columns = [{ kind: 'star', table: undefined, start, end: start }] as const;
  const core = {
    kind: 'query',
    distinct: false,
    columns,
    from: [table],
    where: undefined,
    groupBy: NONE,
    having: undefined,
    windows: NONE,
  } as const;
  return {
    kind: 'select',
    with: undefined,
    cores: [core],
    operators: NONE,
    orderBy: NONE,
    limit: undefined,
    start,
    end,
  };
}

/** Operands joined by operators. The rules only list them in order; an `OperatorStack` gives them their precedence. */
export abstract class ExpressionGrammar extends OperandGrammar {
  private stack = new OperatorStack();

  protected readonly expression = (): Expression => this.loneOperand() ?? this.operation();

  /** The short path for the commonest expression: a name or a literal, before a token that cannot go on with it. */
  private loneOperand(): Expression | undefined {
    const token = this.next;
    const isName = token.tokenType === T.Identifier;
    if (!(isName || token.is(T.Literal)) || !endsExpression(token.peek())) return undefined;
    this.tallest ||= 1;
    this.consumeToken();
    return isName ? columnNamed(this.nameOf(token)) : this.literalOf(token);
  }

  private readonly operation = this.rule('Expression', (): Expression => {
    const { stack: outer, tallest } = this;
    const stack = new OperatorStack();
    this.stack = stack;
    this.term();
    this.MANY(this.continuation);
    if (!this.RECORDING_PHASE) this.finish(stack);
    this.stack = outer;
    this.tallest = Math.max(tallest, stack.height);
    return stack.operand;
  });

  private finish(stack: OperatorStack): void {
    if (!stack.finish()) throw new Mismatch();
    const most = this.source.limits.exprDepth;
    if (stack.height > most && most > 0)
      this.refuse(`Expression tree is too large (maximum depth ${most})`, stack.start);
  }

  /** An operand with any prefix operators. */
  private term(): void {
    this.repeat(T.PrefixOperator, this.pushPrefix);
    const start = this.start;
    this.tallest = 0;
    const operand = this.plainOperand() ?? this.operand();
    this.stack.setOperand(operand, start, this.end, this.tallest + 1);
  }

  private readonly pushPrefix = (): void =>
    this.stack.pushPrefix(this.meaning(T.PrefixOperator), this.previous.startOffset - this.source.origin);

  private readonly continuation = (): void => this.OR(this.continuations);

  private readonly continuations: IOrAlt<void>[] = [
    {
      ALT: () => {
        this.stack.pushBinary(this.takeOneOf(T.BinaryOperator));
        this.term();
      },
    },
    { ALT: () => this.is() },
    { ALT: () => this.collate() },
    { ALT: () => this.escape() },
    { ALT: () => this.nullTest(this.takeOneOf(T.NullOperator) === 'notnull') },
    { ALT: () => this.like(false) },
    { ALT: () => this.between(false) },
    { ALT: () => this.membership(false) },
    { ALT: () => this.phrase(T.NOT) && this.OR1(this.negations) },
  ];

  private readonly negations: IOrAlt<void>[] = [
    { ALT: () => this.phrase(T.NULL) && this.nullTest(true) },
    { ALT: () => this.like(true) },
    { ALT: () => this.between(true) },
    { ALT: () => this.membership(true) },
  ];

  /** Puts an expression that ends at the last token in the place of its first operand. */
  private replaceOperand(expression: Expression, otherHeight = 0): void {
    const { stack } = this;
    stack.setOperand(expression, stack.start, this.end, Math.max(stack.height, otherHeight) + 1);
  }

  private is(): void {
    this.take(T.IS);
    const not = this.accept(T.NOT);
    const distinct = this.after(T.DISTINCT, () => this.phrase(T.FROM)) ?? false;
    this.stack.pushBinary(not === distinct ? 'is' : 'is not');
    this.term();
  }

  private collate(): void {
    this.take(T.COLLATE);
    const collation = this.plainName();
    const operand = this.stack.reduce(Precedence.collate);
    this.replaceOperand({ kind: 'collate', operand, collation, start: this.stack.start, end: this.end });
  }

  private nullTest(negated: boolean): void {
    const operand = this.stack.reduce(Precedence.equality);
    this.replaceOperand({ kind: 'nullTest', negated, operand, start: this.stack.start, end: this.end });
  }

  private like(negated: boolean): void {
    this.stack.pushLike(this.nameOf(this.take(T.LikeOperator)), negated);
    this.term();
  }

  private escape(): void {
    if (!this.stack.pushEscape()) this.forbid(T.ESCAPE);
    this.take(T.ESCAPE);
    this.term();
  }

  private between(negated: boolean): void {
    this.take(T.BETWEEN);
    this.stack.pushBetween(negated);
    this.term();
  }

  private membership(negated: boolean): void {
    this.take(T.IN);
    const operand = this.stack.reduce(Precedence.equality);
    const { start } = this.stack;
    this.tallest = 0;
    const set = this.set();
    const { end } = this;
    if ('kind' in set) {
      this.replaceOperand({ kind: 'inSelect', negated, operand, select: set, start, end }, this.tallest);
    } else {
      if (operand.kind === 'row') this.checkRowWidths(operand.items.length, set);
      this.replaceOperand({ kind: 'inList', negated, operand, list: set, start, end }, this.tallest);
    }
  }

  private checkRowWidths(expected: number, list: readonly Expression[]): void {
    for (const item of list) {
      const width = item.kind === 'row' ? item.items.length : 1;
      if (width === expected) continue;
      this.refuse(`IN(...) element has ${width} term${width > 1 ? 's' : ''} - expected ${expected}`, item.start);
      return;
    }
  }

  /** The right side of IN. */
  private readonly set = this.rule('Set', (): Select | readonly Expression[] => this.OR(this.sets));

  private readonly sets: IOrAlt<Select | readonly Expression[]>[] = [
    {
      ALT: () => {
        this.take(T.LeftBracket);
        this.enter();
        const set = this.closed(this.OR1(this.bracketedSets));
        this.leave();
        return set;
      },
    },
    { ALT: () => this.tableSet() },
  ];

  private readonly bracketedSets: IOrAlt<Select | readonly Expression[]>[] = [
    { ALT: () => this.subquery(), IGNORE_AMBIGUITIES: true },
    {
      ALT: () => {
        const list = this.expressions();
        return list.length === 1 && list[0].kind === 'subquery' ? list[0].select : list;
      },
    },
    { ALT: () => NONE },
  ];

  private tableSet(): Select {
    const start = this.start;
    const { schema, name } = this.qualifiedName();
    const written = this.after(T.LeftBracket, this.tableArguments);
    const args = written?.length ? written : undefined;
    const table: TableItem = {
      kind: 'table',
      schema,
      name,
      args,
      alias: undefined,
      indexHint: undefined,
      join: PLAIN_JOIN,
    };
    return selectAllFrom(table, { start, end: this.end });
  }

  /** The arguments of a table-valued function, up to the closing bracket. */
  protected readonly tableArguments = this.rule('TableArguments', (): readonly Expression[] => {
    this.enter(2);
    const args = this.closed(this.OPTION(this.expressions) ?? NONE);
    this.leave(2);
    return args;
  });
}
