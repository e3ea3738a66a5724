// Calls of scalar, aggregate and window functions.
import { sqlError } from '../../error.ts';
import { didYouMean } from '../../names.ts';
import type { Call, Expression } from '../../parser/syntax/expression.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type {
  AggregateFunction,
  PureContext,
  RankingFunction,
  ScalarFunction,
  SqlFunction,
} from '../../vm/functions/definition.ts';
import type { ColumnTraits } from '../catalog/schema.ts';
import { authorize } from './authorize.ts';
import { columnOf, literal, sameExpr, sameExprs } from './expr.ts';
import { refuseIfRestricted } from './row-value.ts';
import { forClause, rowSource, type Scope } from './scope.ts';
import { bindSortTerm, sameSortTerms } from './sort-term.ts';
import { explicitCollation, firstCollation } from './traits.ts';
import type { AggregateCall, CallResults, Expr, SortTerm, StoredContext, WindowCall } from './tree.ts';
import { columnsUsedIn, isVolatile } from './walk.ts';
import { bindWindow } from './window.ts';

const PURE_CONTEXTS: Record<StoredContext, PureContext> = {
  'CHECK constraints': 'a CHECK constraint',
  'generated columns': 'a generated column',
  'index expressions': 'an index',
  'partial index WHERE clauses': 'an index',
};

function findFunction(name: string, argCount: number, at: Span, scope: Scope): SqlFunction {
  const { functions, settings } = scope.context;
  const found = functions.find(name, argCount);
  const offset = at.start;
  if (!found) {
    if (functions.named(name).length > 0) throw sqlError(`wrong number of arguments to function ${name}()`, { offset });
    if (scope.restriction && !scope.isNewSchemaText) throw sqlError(`unknown function: ${name}()`);
    const names = functions.all().map((known) => known.name);
    throw sqlError(`no such function: ${name}`, { offset, hint: didYouMean(name, names) });
  }
  if (found.kind === 'scalar' && !found.deterministic && scope.restriction !== 'CHECK constraints') {
    refuseIfRestricted('non-deterministic functions', at, scope);
  }
  if (scope.isUntrusted && (found.directOnly || !(settings.trustedSchema || found.innocuous || found.isBuiltin))) {
    throw sqlError(`unsafe use of ${name}()`, { offset });
  }
  return found;
}

function isAuthorized({ name }: SqlFunction, scope: Scope): boolean {
  return (scope.restriction !== undefined && !scope.isNewSchemaText) || authorize(scope, 'SQLITE_FUNCTION', null, name);
}

function probabilityOf(name: string, written: Expression | undefined): number {
  if (name !== 'likelihood') return name === 'likely' ? 0.9375 : 0.0625;
  if (written?.kind === 'number' && written.form === 'real' && Number(written.text) <= 1) return Number(written.text);
  throw sqlError('second argument to likelihood() must be a constant between 0.0 and 1.0', { offset: written?.start });
}

function scalarCall(definition: ScalarFunction, written: readonly Expression[], scope: Scope): Expr {
  const args = written.map((arg) => scope.bindExpression(arg, scope));
  // These compute only the arguments that they need, so they are not calls.
  switch (definition.isBuiltin && definition.name) {
    case 'coalesce':
    case 'ifnull':
      return { kind: 'coalesce', isJoinColumn: false, args };
    case 'iif':
    case 'if':
      return { kind: 'case', args: args.length % 2 === 0 ? [...args, literal(null)] : args };
    case 'likely':
    case 'unlikely':
    case 'likelihood':
      return { kind: 'likelihood', probability: probabilityOf(definition.name, written[1]), args: [args[0]] };
  }
  const pureContext = scope.restriction && PURE_CONTEXTS[scope.restriction];
  return { kind: 'call', function: definition, collation: callCollation(definition, args, scope), pureContext, args };
}

/** Only a function that compares is held up by an argument whose collation is missing. */
function callCollation({ name }: SqlFunction, args: readonly Expr[], scope: Scope): WindowCall['collation'] {
  return firstCollation(name === 'min' || name === 'max' || name === 'nullif' ? args : [], scope);
}

/** The call that LIKE, GLOB, REGEXP, MATCH, `->` or `->>` stands for. */
export function bindOperatorCall(name: string, at: Span, args: readonly Expression[], scope: Scope): Expr {
  const definition = findFunction(name, args.length, at, scope);
  if (definition.kind !== 'scalar') throw sqlError(`misuse of aggregate function ${name}()`, { offset: at.start });
  return isAuthorized(definition, scope) ? scalarCall(definition, args, scope) : literal(null);
}

/** What is wrong with calling the function in this way and in this place, if anything. */
function misuseOf(call: Call, definition: SqlFunction, scope: Scope): string | undefined {
  const name = call.name.text;
  const { kind } = definition;
  if (call.over && (kind === 'scalar' || (kind === 'aggregate' && !definition.isWindowable))) {
    return `${name}() may not be used as a window function`;
  }
  if (call.orderBy.length > 0 && (call.over || kind === 'scalar'))
    return `ORDER BY may not be used with non-aggregate ${name}()`;
  if (kind === 'scalar') return call.filter && `FILTER may not be used with non-aggregate ${name}()`;
  if (call.over || kind === 'ranking') {
    if (!call.over || !scope.allowsWindows) return `misuse of window function ${name}()`;
    return call.filter && kind === 'ranking'
      ? 'FILTER clause may only be used with aggregate window functions'
      : undefined;
  }
  if (!scope.allowsAggregates) return `misuse of aggregate function ${name}()`;
  return call.distinct && call.args.length !== 1 ? 'DISTINCT aggregates must have exactly one argument' : undefined;
}

function checkedFunction(call: Call, scope: Scope): SqlFunction {
  try {
    const definition = findFunction(call.name.text, call.args.length, call, scope);
    const misuse = misuseOf(call, definition, scope);
    if (misuse) throw sqlError(misuse, { offset: call.start });
    return definition;
  } catch (error) {
    // SQLite reports an unknown column among the arguments sooner.
    for (const arg of call.args) if (arg.kind === 'column') scope.bindExpression(arg, scope);
    throw error;
  }
}

export function bindCall(call: Call, scope: Scope): Expr {
  const definition = checkedFunction(call, scope);
  if (!isAuthorized(definition, scope)) return literal(null);
  if (definition.kind === 'scalar') return scalarCall(definition, call.args, scope);
  if (definition.kind === 'aggregate' && !call.over) {
    return bindAggregateCall(
      call,
      definition,
      forClause(scope, { aliases: scope.aliases, allowsAggregates: false, allowsWindows: false }),
    );
  }
  return bindWindowCall(call, definition, { ...scope, allowsWindows: false });
}

function noCalls<Call>(): CallResults<Call> {
  return { source: rowSource('', undefined, []), calls: [] };
}

/** The column that holds a call's result. A COLLATE in its arguments passes on to it. */
function resultOf<Call extends { args: readonly Expr[] }>(
  results: CallResults<Call>,
  call: Call,
  name: string,
  isSame: (other: Call) => boolean,
): Expr {
  let position = call.args.some(isVolatile) ? -1 : results.calls.findIndex(isSame);
  if (position < 0) {
    position = results.calls.push(call) - 1;
    const traits: ColumnTraits = { name, declaredType: null, affinity: 'none', collation: undefined, hidden: false };
    (results.source.columns as ColumnTraits[]).push(traits);
  }
  const result = columnOf(results.source, position);
  const collation = explicitCollation({ kind: 'and', args: call.args });
  return collation === undefined ? result : { kind: 'collate', name: collation, args: [result] };
}

function hasOuterSelect({ parent }: Scope): boolean {
  return parent !== undefined && (parent.select !== undefined || hasOuterSelect(parent));
}

/** An aggregate belongs to the innermost select whose columns it reads. */
function ownerOf(args: readonly Expr[], orderBy: readonly SortTerm[], filter: Expr | undefined, scope: Scope): Scope {
  if (!hasOuterSelect(scope)) return scope;
  const inputs = [...args, ...orderBy.map((term) => term.expr), ...(filter ? [filter] : [])];
  const sources = new Set(columnsUsedIn(inputs).map((column) => column.source));
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    if (level.select && level.items.some((item) => sources.has(item.source))) return level;
  }
  return scope;
}

function bindAggregateCall(written: Call, definition: AggregateFunction, scope: Scope): Expr {
  const args = written.args.map((arg) => scope.bindExpression(arg, scope));
  const orderBy = written.orderBy.map((term) => bindSortTerm(term, scope));
  const filter = written.filter && scope.bindExpression(written.filter, scope);
  const call: AggregateCall = {
    function: definition,
    collation: written.distinct ? firstCollation(args, scope) : callCollation(definition, args, scope),
    distinct: written.distinct && !definition.extreme,
    args,
    orderBy: args.length === 0 || definition.extreme ? [] : orderBy,
    filter,
  };
  const { select } = ownerOf(args, orderBy, filter, scope);
  if (!select) throw sqlError(`misuse of aggregate: ${written.name.text}()`, { offset: written.start });
  select.aggregates ??= noCalls();
  return resultOf(
    select.aggregates,
    call,
    written.name.text,
    (other) =>
      other.function === definition &&
      other.distinct === call.distinct &&
      other.collation === call.collation &&
      sameExprs(other.args, args) &&
      sameExpr(other.filter, filter) &&
      sameSortTerms(other.orderBy, call.orderBy),
  );
}

function bindWindowCall(written: Call, definition: AggregateFunction | RankingFunction, scope: Scope): Expr {
  const { select } = scope;
  const { over } = written;
  if (!select || !over) throw sqlError(`misuse of window function ${written.name.text}()`, { offset: written.start });
  const args = written.args.map((arg) => scope.bindExpression(arg, scope));
  const call: WindowCall = {
    function: definition,
    collation: callCollation(definition, args, scope),
    args,
    filter: written.filter && scope.bindExpression(written.filter, scope),
    ...bindWindow(over, select.namedWindows, scope),
  };
  select.windows ??= noCalls();
  return resultOf(select.windows, call, written.name.text, () => false);
}
