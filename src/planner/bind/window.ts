// The window of a window function: its partition, its order and its frame.
import { sqlError } from '../../error.ts';
import { didYouMean, sameName } from '../../names.ts';
import type { Expression, WindowReference } from '../../parser/syntax/expression.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { Frame, FrameBound, NamedWindow, Window } from '../../parser/syntax/select.ts';
import { childExpressions } from '../../parser/syntax/walk.ts';
import { truthLiteral } from './column-name.ts';
import { literal } from './expr.ts';
import { type Scope, withoutColumns } from './scope.ts';
import { bindSortTerm, sortTerm } from './sort-term.ts';
import type { WindowBound, WindowCall } from './tree.ts';

type BoundWindow = Pick<WindowCall, 'partitionBy' | 'orderBy' | 'unit' | 'start' | 'end' | 'exclude'>;

const DEFAULT_FRAME: Frame = {
  unit: 'range',
  start: { kind: 'unbounded preceding' },
  end: { kind: 'current row' },
  exclude: 'no others',
};

/** A named window may extend only one that is defined before it. */
function findWindow(name: Name, named: readonly NamedWindow[]): Window {
  const position = named.findLastIndex((each) => sameName(each.name.text, name.text));
  if (position === 0) return named[0].window;
  if (position > 0) return withBase(named[position].window, named.slice(0, position));
  const names = named.map((each) => each.name.text);
  throw sqlError(`no such window: ${name.text}`, { offset: name.start, hint: didYouMean(name.text, names) });
}

function withBase(window: Window, named: readonly NamedWindow[]): Window {
  if (!window.base) return window;
  const base = findWindow(window.base, named);
  const overridden =
    (window.partitionBy.length > 0 && 'PARTITION clause') ||
    (window.orderBy.length > 0 && base.orderBy.length > 0 && 'ORDER BY clause') ||
    (base.frame && 'frame specification');
  if (overridden) {
    throw sqlError(`cannot override ${overridden} of window: ${window.base.text}`, { offset: window.base.start });
  }
  return { ...window, partitionBy: base.partitionBy, orderBy: base.orderBy.length > 0 ? base.orderBy : window.orderBy };
}

/** Checks the WINDOW clause, whose faults count even where no call uses it. */
export function checkNamedWindows(named: readonly NamedWindow[]): void {
  for (let i = 1; i < named.length; i++) withBase(named[i].window, named.slice(0, i));
}

function isConstantOffset(expression: Expression): boolean {
  if (expression.kind === 'column') return truthLiteral(expression) !== undefined;
  return (
    expression.kind !== 'call' && !('select' in expression) && childExpressions(expression).every(isConstantOffset)
  );
}

/** A distance that is not constant counts as NULL, which fails once there is a row to frame. */
function bindBound(bound: FrameBound, scope: Scope): WindowBound {
  if (!('offset' in bound)) return { kind: bound.kind, offset: undefined };
  const offset = isConstantOffset(bound.offset)
    ? scope.bindExpression(bound.offset, withoutColumns(scope))
    : literal(null);
  return { kind: bound.kind, offset };
}

function bindKeys({ partitionBy, orderBy }: Window, scope: Scope): Pick<BoundWindow, 'partitionBy' | 'orderBy'> {
  return {
    partitionBy: partitionBy.map((expression) => sortTerm(scope.bindExpression(expression, scope), scope)),
    orderBy: orderBy.map((term) => bindSortTerm(term, scope)),
  };
}

export function bindWindow(over: Window | WindowReference, named: readonly NamedWindow[], scope: Scope): BoundWindow {
  const window = over.kind === 'window' ? withBase(over, named) : findWindow(over.name, named);
  const { unit, start, end, exclude } = window.frame ?? DEFAULT_FRAME;
  if (unit === 'range' && ('offset' in start || 'offset' in end) && window.orderBy.length !== 1) {
    throw sqlError('RANGE with offset PRECEDING/FOLLOWING requires one ORDER BY expression');
  }
  return { ...bindKeys(window, scope), unit, exclude, start: bindBound(start, scope), end: bindBound(end, scope) };
}
