// WITH, recursive or not. A common table is bound where it is used, as it may read the columns in sight there.

import { SqliteError, sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { CommonTable, SelectCore, With } from '../../parser/syntax/select.ts';
import { authorize } from './authorize.ts';
import { checkWidths, compoundOf, compoundOrder, distinctKey } from './compound.ts';
import { bindLimit } from './order-by.ts';
import { compoundColumns, withUniqueNames } from './output-columns.ts';
import { querySource } from './relation.ts';
import { type CommonTables, rowSource, type Scope } from './scope.ts';
import { bindCore } from './select.ts';
import type { OutputColumn, Query, QuerySource, RowSource, Source } from './tree.ts';
import { outerColumns } from './walk.ts';

interface Entry {
  readonly definition: CommonTable;
  /** While its body is being bound: what is wrong with using it there. */
  fault: string | undefined;
  /** While its recursive arms are being bound: the names in them that mean the current row. */
  recursion: { readonly references: readonly Name[]; readonly current: RowSource } | undefined;
  /** The first use, where later ones can share its rows. */
  shared: QuerySource | undefined;
}

function checkWidth({ name, columns }: CommonTable, width: number): void {
  if (!columns || columns.length === width) return;
  throw sqlError(`table ${name.text} has ${width} values for ${columns.length} columns`, { offset: name.start });
}

function namedColumns(definition: CommonTable, query: Query): OutputColumn[] {
  checkWidth(definition, query.columns.length);
  const names = definition.columns?.map((column) => column.text);
  return withUniqueNames(query.columns, names);
}

function selfReferences(core: SelectCore, name: string): Name[] {
  if (core.kind === 'values') return [];
  return core.from.flatMap((item) =>
    item.kind === 'table' && !item.schema && sameName(item.name.text, name) ? [item.name] : [],
  );
}

/** The reference in each of the last arms that reads the table itself. */
function recursiveReferences({ name, select: { cores, operators } }: CommonTable): Name[] {
  const operator = operators.at(-1);
  const references: Name[] = [];
  if (operator !== 'union' && operator !== 'union all') return references;
  for (let i = cores.length - 1; operators[i - 1] === operator; i--) {
    const [reference, second] = selfReferences(cores[i], name.text);
    if (!reference) break;
    if (second) throw sqlError(`multiple references to recursive table: ${name.text}`, { offset: second.start });
    references.push(reference);
  }
  return references;
}

function bindRecursive(entry: Entry, references: readonly Name[], outer: Scope): Query {
  const { name, select } = entry.definition;
  const { cores, operators } = select;
  authorize(outer, 'SQLITE_RECURSIVE');
  const scope = withCommonTables(outer, select.with);
  const seedCount = cores.length - references.length;
  const seeds = cores.slice(0, seedCount).map((core) => bindCore(core, scope));
  const seedOperators = operators.slice(0, seedCount - 1);
  checkWidths(seeds, seedOperators);
  const seed = compoundOf(seeds, seedOperators, scope);
  const current = rowSource(name.text, undefined, namedColumns(entry.definition, seed));
  entry.fault = 'multiple recursive references';
  entry.recursion = { references, current };
  const arms = [...seeds, ...cores.slice(seedCount).map((core) => bindCore(core, scope))];
  checkWidths(arms, operators);
  const steps = arms.slice(seedCount).map((arm) => arm.query);
  for (const step of steps) {
    if (step.kind === 'select' && step.windows) throw sqlError('cannot use window functions in recursive queries');
    if (step.kind === 'select' && step.aggregates) throw sqlError('recursive aggregate queries not supported');
  }
  return {
    kind: 'recursive',
    columns: compoundColumns([seed, ...steps]),
    seed,
    steps,
    current,
    distinct: operators.at(-1) === 'union' ? distinctKey(arms, scope) : undefined,
    orderBy: compoundOrder(select.orderBy, arms, scope),
    limit: bindLimit(select.limit, scope),
  };
}

function bindBody(entry: Entry, scope: Scope): Query {
  // SQLite counts the columns before it looks for any other fault.
  const [first] = entry.definition.select.cores;
  if (first.kind === 'query' && first.columns.every(({ kind }) => kind !== 'star'))
    checkWidth(entry.definition, first.columns.length);
  entry.fault = 'circular reference';
  try {
    const references = recursiveReferences(entry.definition);
    return references.length > 0
      ? bindRecursive(entry, references, scope)
      : scope.bindSelect(entry.definition.select, scope);
  } finally {
    entry.fault = entry.recursion = undefined;
  }
}

function use(entry: Entry, name: Name, scope: Scope): Source {
  const { definition, recursion, fault, shared } = entry;
  if (recursion?.references.includes(name)) return recursion.current;
  if (fault) throw sqlError(`${fault}: ${definition.name.text}`, { offset: name.start });
  // The passes may have cut a query down to what its one reader needs, and then a later use gets a query of its own.
  if (shared?.shared && !shared.shared.isClaimed) {
    shared.shared.uses++;
    return { ...shared };
  }
  const query = bindBody(entry, scope);
  const isFence = definition.materialized === true;
  const canShare = definition.materialized !== false && outerColumns(query).length === 0;
  const source: QuerySource = {
    ...querySource(query, definition.name.text, namedColumns(definition, query)),
    shared: canShare || isFence ? { uses: 1, isFence, isClaimed: false } : undefined,
  };
  if (canShare) entry.shared = source;
  return source;
}

export function withCommonTables(scope: Scope, clause: With | undefined): Scope {
  if (!clause) return scope;
  const entries = clause.tables.map(
    (definition): Entry => ({ definition, fault: undefined, recursion: undefined, shared: undefined }),
  );
  const commonTables: CommonTables = (name, useScope) => {
    const entry = entries.find(({ definition }) => sameName(definition.name.text, name.text));
    return entry ? use(entry, name, { ...useScope, commonTables }) : scope.commonTables?.(name, useScope);
  };
  const inner = { ...scope, commonTables };
  // ALTER TABLE must edit even a common table that nothing uses, and whose faults so count for nothing.
  for (const entry of scope.observer ? entries : []) {
    try {
      use(entry, entry.definition.name, inner);
    } catch (error) {
      if (!(error instanceof SqliteError)) throw error;
    }
  }
  return inner;
}
