// Precedence climbing with a stack of its own, so that no run of operators can overflow JavaScript's.
import type { BinaryOperator, Expression, UnaryOperator } from '../syntax/expression.ts';
import type { Name } from '../syntax/name.ts';

/** From the loosest to the tightest. */
export const Precedence = {
  /** A BETWEEN that still waits for its AND: nothing but that AND can end it. */
  openBetween: 0,
  or: 1,
  and: 2,
  not: 3,
  equality: 4,
  ordering: 5,
  bitwise: 6,
  sum: 7,
  product: 8,
  concat: 9,
  collate: 10,
  sign: 11,
} as const;

function precedenceOf(operator: BinaryOperator): number {
  switch (operator) {
    case 'or':
      return Precedence.or;
    case 'and':
      return Precedence.and;
    case '=':
    case '!=':
    case 'is':
    case 'is not':
      return Precedence.equality;
    case '<':
    case '<=':
    case '>':
    case '>=':
      return Precedence.ordering;
    case '&':
    case '|':
    case '<<':
    case '>>':
      return Precedence.bitwise;
    case '+':
    case '-':
      return Precedence.sum;
    case '*':
    case '/':
    case '%':
      return Precedence.product;
    case '||':
    case '->':
    case '->>':
      return Precedence.concat;
  }
}

/** An operator with all its operands but the last. */
type Operation =
  | { readonly kind: 'unary'; readonly operator: UnaryOperator }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Expression }
  | {
      readonly kind: 'like';
      readonly operator: Name;
      readonly negated: boolean;
      readonly operand: Expression;
      pattern: Expression | undefined;
    }
  | { readonly kind: 'between'; readonly negated: boolean; readonly operand: Expression; low: Expression | undefined };

interface Pending {
  readonly operation: Operation;
  precedence: number;
  readonly start: number;
  /** The height of the tallest operand so far. */
  height: number;
  readonly below: Pending | undefined;
}

function complete(operation: Operation, last: Expression, start: number, end: number): Expression {
  switch (operation.kind) {
    case 'unary':
      return { kind: 'unary', operator: operation.operator, operand: last, start, end };
    case 'binary': {
      const { operator, left } = operation;
      if (last.kind === 'null' && (operator === 'is' || operator === 'is not')) {
        return { kind: 'nullTest', negated: operator === 'is not', operand: left, start, end };
      }
      return { kind: 'binary', operator, left, right: last, start, end };
    }
    case 'like': {
      const { operator, negated, operand, pattern } = operation;
      return {
        kind: 'like',
        operator,
        negated,
        operand,
        pattern: pattern ?? last,
        escape: pattern && last,
        start,
        end,
      };
    }
    case 'between': {
      const { negated, operand, low = last } = operation;
      return { kind: 'between', negated, operand, low, high: last, start, end };
    }
  }
}

const NO_OPERAND: Expression = { kind: 'null', start: 0, end: 0 };

/** One expression as it is read from left to right. */
export class OperatorStack {
  /** The latest operand, with its span (brackets included) and the height of its tree. */
  operand = NO_OPERAND;
  start = 0;
  height = 0;
  private end = 0;
  private top: Pending | undefined = undefined;

  setOperand(operand: Expression, start: number, end: number, height: number): void {
    this.operand = operand;
    this.start = start;
    this.end = end;
    this.height = height;
  }

  /** Completes the pending operators that bind at least this tightly, and returns the operand that results. */
  reduce(precedence: number): Expression {
    while (this.top !== undefined && this.top.precedence >= precedence) this.completeTop(this.top);
    return this.operand;
  }

  private completeTop(top: Pending): void {
    this.operand = complete(top.operation, this.operand, top.start, this.end);
    this.start = top.start;
    this.height = Math.max(top.height, this.height) + 1;
    this.top = top.below;
  }

  private push(operation: Operation, precedence: number, start: number, height: number): void {
    this.top = { operation, precedence, start, height, below: this.top };
  }

  pushPrefix(operator: UnaryOperator, start: number): void {
    this.push({ kind: 'unary', operator }, operator === 'not' ? Precedence.not : Precedence.sign, start, 0);
  }

  pushBinary(operator: BinaryOperator): void {
    const precedence = precedenceOf(operator);
    const left = this.reduce(precedence);
    const top = this.top;
    if (operator === 'and' && top?.operation.kind === 'between') {
      top.operation.low = left;
      top.precedence = Precedence.equality;
      top.height = Math.max(top.height, this.height);
    } else {
      this.push({ kind: 'binary', operator, left }, precedence, this.start, this.height);
    }
  }

  pushLike(operator: Name, negated: boolean): void {
    const operand = this.reduce(Precedence.equality);
    this.push(
      { kind: 'like', operator, negated, operand, pattern: undefined },
      Precedence.equality,
      this.start,
      this.height,
    );
  }

  /** Ends the pattern of the nearest LIKE. False where there is none for an ESCAPE to belong to. */
  pushEscape(): boolean {
    for (let top = this.top; top !== undefined && top.precedence !== Precedence.openBetween; top = this.top) {
      if (top.operation.kind === 'like' && top.operation.pattern === undefined) {
        top.operation.pattern = this.operand;
        top.height = Math.max(top.height, this.height);
        return true;
      }
      this.completeTop(top);
    }
    return false;
  }

  pushBetween(negated: boolean): void {
    const operand = this.reduce(Precedence.equality);
    this.push({ kind: 'between', negated, operand, low: undefined }, Precedence.openBetween, this.start, this.height);
  }

  /** Completes every operator. False where a BETWEEN lacks its AND. */
  finish(): boolean {
    this.reduce(Precedence.or);
    return this.top === undefined;
  }
}
