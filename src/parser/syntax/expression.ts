// Brackets around one expression leave no node, and are outside its span. They are inside its parent's span.
import type { Name, Span } from './name.ts';
import type { OrderingTerm, Select, Window } from './select.ts';

export type Expression =
  | NullLiteral
  | NumberLiteral
  | StringLiteral
  | BlobLiteral
  | Parameter
  | ColumnReference
  | Unary
  | Binary
  | NullTest
  | Like
  | Between
  | InList
  | InSelect
  | Case
  | Cast
  | Collate
  | Call
  | RowValue
  | Subquery
  | Exists
  | Raise;

export interface NullLiteral extends Span {
  readonly kind: 'null';
}

/** Never signed: `-1` is a `Unary`. An 'integer' may be past 64 bits, and so may a 'hex', whose text keeps its `0x`. */
export interface NumberLiteral extends Span {
  readonly kind: 'number';
  readonly form: 'integer' | 'hex' | 'real';
  /** As written, less any underscores. */
  readonly text: string;
}

export interface StringLiteral extends Span {
  readonly kind: 'string';
  readonly value: string;
}

export interface BlobLiteral extends Span {
  readonly kind: 'blob';
  readonly value: Uint8Array;
}

export interface Parameter extends Span {
  readonly kind: 'parameter';
  /** Counted from 1. */
  readonly index: number;
}

/** Also TRUE, FALSE and a "double-quoted string", which only the binder can tell from a column. */
export interface ColumnReference extends Span {
  readonly kind: 'column';
  readonly schema: Name | undefined;
  readonly table: Name | undefined;
  readonly name: Name;
}

export type UnaryOperator = '-' | '+' | '~' | 'not';

export interface Unary extends Span {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

/** `==` reads as '=', `<>` as '!=', IS DISTINCT FROM as 'is not' and IS NOT DISTINCT FROM as 'is'. */
export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'is' | 'is not';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '<<' | '>>';
export type BinaryOperator = ComparisonOperator | ArithmeticOperator | 'and' | 'or' | '||' | '->' | '->>';

export interface Binary extends Span {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** ISNULL, NOTNULL, NOT NULL, IS NULL and IS NOT NULL. */
export interface NullTest extends Span {
  readonly kind: 'nullTest';
  readonly negated: boolean;
  readonly operand: Expression;
}

export interface Like extends Span {
  readonly kind: 'like';
  /** LIKE, GLOB, REGEXP or MATCH as written, which names the function to call. */
  readonly operator: Name;
  readonly negated: boolean;
  readonly operand: Expression;
  readonly pattern: Expression;
  readonly escape: Expression | undefined;
}

export interface Between extends Span {
  readonly kind: 'between';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export interface InList extends Span {
  readonly kind: 'inList';
  readonly negated: boolean;
  readonly operand: Expression;
  /** May be empty. */
  readonly list: readonly Expression[];
}

/** `x IN t` and `x IN f(1)` read as `x IN (SELECT * FROM ...)`, and `x IN ((SELECT ...))` as `x IN (SELECT ...)`. */
export interface InSelect extends Span {
  readonly kind: 'inSelect';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly select: Select;
}

export interface CaseBranch {
  readonly when: Expression;
  readonly result: Expression;
}

export interface Case extends Span {
  readonly kind: 'case';
  readonly operand: Expression | undefined;
  readonly branches: readonly CaseBranch[];
  readonly otherwise: Expression | undefined;
}

export interface Cast extends Span {
  readonly kind: 'cast';
  readonly operand: Expression;
  /** As written; '' in `CAST(x AS)`. */
  readonly type: string;
}

export interface Collate extends Span {
  readonly kind: 'collate';
  readonly operand: Expression;
  readonly collation: Name;
}

/** Also CURRENT_DATE, CURRENT_TIME and CURRENT_TIMESTAMP, which call the function of that name. */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: Name;
  readonly distinct: boolean;
  /** `f(*)`, which has no arguments. */
  readonly star: boolean;
  readonly args: readonly Expression[];
  readonly orderBy: readonly OrderingTerm[];
  readonly filter: Expression | undefined;
  readonly over: Window | WindowReference | undefined;
}

/** `OVER name`, with no brackets. */
export interface WindowReference {
  readonly kind: 'windowReference';
  readonly name: Name;
}

/** Two or more expressions in brackets. */
export interface RowValue extends Span {
  readonly kind: 'row';
  readonly items: readonly Expression[];
}

export interface Subquery extends Span {
  readonly kind: 'subquery';
  readonly select: Select;
}

/** NOT EXISTS is a `Unary` around this. */
export interface Exists extends Span {
  readonly kind: 'exists';
  readonly select: Select;
}

export interface Raise extends Span {
  readonly kind: 'raise';
  readonly action: 'ignore' | 'rollback' | 'abort' | 'fail';
  /** Absent only for 'ignore'. */
  readonly message: Expression | undefined;
}
