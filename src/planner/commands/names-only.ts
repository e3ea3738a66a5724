// ALTER TABLE needs to know only what each name refers to. It must not fail on a function that this connection lacks,
// or on a misused aggregate or row value, as SQLite does not. So it binds a copy of the syntax with the same names in
// the same scopes, in which nothing else is left that could be wrong.
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type { NamedWindow, QueryCore } from '../../parser/syntax/select.ts';
import { childExpressions } from '../../parser/syntax/walk.ts';

const NOWHERE: Span = { start: 0, end: 0 };

/** Any node of syntax, as `namesOnly` meets it. */
type Node = Expression | QueryCore | { readonly kind?: undefined };

export function namesOnly<T>(syntax: T): T {
  if (Array.isArray(syntax)) return syntax.map(namesOnly) as T;
  if (typeof syntax !== 'object' || syntax === null || syntax instanceof Uint8Array) return syntax;
  const children = Object.entries(simplify(syntax as Node)).map(([key, child]) => [key, namesOnly(child)]);
  return Object.fromEntries(children);
}

/** An expression that holds these, and accepts anything. */
function holding(parts: readonly Expression[], label = ''): Expression {
  const result: Expression = { kind: 'string', value: label, ...NOWHERE };
  const branches = [...parts, result].map((when) => ({ when, result }));
  return { kind: 'case', operand: undefined, branches, otherwise: undefined, ...NOWHERE };
}

function callOver({ name, window }: NamedWindow): Expression {
  const call = { name, distinct: false, star: false, args: [], orderBy: [], filter: undefined, over: window };
  return { kind: 'call', ...call, ...NOWHERE };
}

function hasCall(expression: Expression): boolean {
  return expression.kind === 'call' || childExpressions(expression).some(hasCall);
}

function simplify(node: Node): Node {
  switch (node.kind) {
    case 'query': {
      const { where, having, windows } = node;
      const rest = [having, where, ...windows.map(callOver)];
      return { ...node, where: holding(rest.filter((part) => part !== undefined)), having: undefined, windows: [] };
    }
    case 'subquery':
      // A subquery in FROM has the same kind, and no place in the text.
      return 'start' in node ? { ...node, kind: 'exists' } : node;
    case 'inSelect':
      return holding([node.operand, { kind: 'exists', select: node.select, ...NOWHERE }]);
    case 'inList':
      return node.list.length > 0 || hasCall(node.operand) ? node : holding([]);
    case 'call':
      return holding(childExpressions(node), node.name.text.toLowerCase());
    case 'binary':
      return node.operator.startsWith('->') ? holding([node.left, node.right], node.operator) : node;
    case 'like':
    case 'row':
    case 'raise':
      return holding(childExpressions(node), node.kind);
    default:
      return node;
  }
}
