// Reads filters as constraints that an index, a hash table or a virtual table could apply.

import { isNumericAffinity } from '../../storage/value/affinity.ts';
import { BINARY } from '../../storage/value/collation.ts';
import { bare, disjuncts, literal, sameExpr } from '../bind/expr.ts';
import { affinityOf, compareWith } from '../bind/traits.ts';
import type { ColumnExpr, CompareExpr, ComparisonRule, Expr, InListExpr, InQueryExpr, Source } from '../bind/tree.ts';
import { isVolatile, outerColumns } from '../bind/walk.ts';
import { mirrored } from './implication.ts';
import type { Constraint, ItemSet, Term } from './join-plan.ts';
import { isWithin, itemAt } from './join-plan.ts';

/** Gives the items that an expression reads. */
export type NeedsOf = (expr: Expr) => ItemSet;

function itemOf(source: Source, sources: readonly Source[]): ItemSet {
  for (let i = 0; i < sources.length; i++) if (sources[i] === source) return itemAt(i);
  return 0n;
}

function itemsReadBy(expr: Expr, sources: readonly Source[]): ItemSet {
  if (expr.kind === 'column') return itemOf(expr.source, sources);
  let needs = 0n;
  if ('query' in expr) for (const { source } of outerColumns(expr.query)) needs |= itemOf(source, sources);
  for (const arg of expr.args) needs |= itemsReadBy(arg, sources);
  return needs;
}

export function needsAmong(sources: readonly Source[]): NeedsOf {
  return (expr) => itemsReadBy(expr, sources);
}

export function termOf(expr: Expr, needsOf: NeedsOf, isImplied = false): Term {
  return { expr, needs: needsOf(expr), isImplied };
}

const NULL_RULE: ComparisonRule = { affinity: 'none', collation: BINARY['UTF-8'] };

export function isEquality({ operator }: Constraint): boolean {
  return operator === '=' || operator === 'is';
}

/** What a constraint's keys are computed from. For IN, that is the test without the operand on its left. */
export function soughtValue(operator: Constraint['operator'], value: Expr): Expr {
  return operator === 'in' ? { ...value, args: value.kind === 'inList' ? value.args.slice(1) : [] } : value;
}

export function isNullTest({ operator, value }: Pick<Constraint, 'operator' | 'value'>): boolean {
  return operator === 'is' && value.kind === 'literal' && value.value === null;
}

/** Collects the constraints on one item. */
class Collector {
  readonly found: Constraint[] = [];
  private readonly item: ItemSet;
  private readonly needsOf: NeedsOf;
  private readonly outer: ItemSet | undefined;

  constructor(item: ItemSet, needsOf: NeedsOf, outer: ItemSet | undefined) {
    this.outer = outer;
    this.item = item;
    this.needsOf = needsOf;
  }

  term(term: Term): void {
    const expr = bare(term.expr);
    if (expr.kind === 'compare') this.comparison(expr, term);
    else if (expr.kind === 'isNull' && !expr.negated) this.add(expr.args[0], 'is', literal(null), NULL_RULE, term);
    else if (expr.kind === 'inList') this.list(expr, term);
    else if (expr.kind === 'inQuery') this.subquery(expr, term);
    else if (expr.kind === 'or') this.alternatives(disjuncts(expr).map(bare), term);
  }

  private comparison(expr: CompareExpr, term: Term): void {
    const { args } = expr;
    this.add(args[0], expr.operator, args[1], expr, term);
    if (args[1].kind !== 'literal') this.add(args[1], mirrored(expr.operator), args[0], expr, term);
  }

  private add(
    key: Expr,
    operator: CompareExpr['operator'] | 'in',
    value: Expr,
    rule: ComparisonRule,
    satisfies: Term | undefined,
    field = 0,
  ): void {
    if (operator === '<>' || operator === 'is not' || this.needsOf(key) !== this.item) return;
    const needs = this.needsOf(soughtValue(operator, value));
    const isUsable = this.outer === undefined ? (needs & this.item) === 0n : isWithin(needs, this.outer);
    if (isUsable) this.found.push({ key: bare(key), operator, value, field, rule, needs, satisfies });
  }

  private list(expr: InListExpr, term: Term): void {
    this.add(expr.args[0], 'in', expr, expr, term);
  }

  private subquery(expr: InQueryExpr, term: Term): void {
    const isWhole = expr.args.length === 1;
    if (!isWhole && (isVolatile(expr) || outerColumns(expr.query).length > 0)) return;
    for (const [field, key] of expr.args.entries())
      this.add(key, 'in', expr, expr.rules[field], isWhole ? term : undefined, field);
  }

  /** `a = 1 OR a = 2` is `a IN (1, 2)`. */
  private alternatives(branches: readonly Expr[], term: Term): void {
    const [first] = branches;
    if (first.kind !== 'compare') return;
    for (const key of first.args) {
      const values: Expr[] = [];
      for (const branch of branches) {
        if (branch.kind !== 'compare' || branch.operator !== '=' || !isSameRule(branch, first)) break;
        const side = branch.args.findIndex((arg) => sameExpr(arg, key));
        if (side >= 0) values.push(branch.args[1 - side]);
      }
      const { affinity, collation } = first;
      if (values.length === branches.length)
        this.list({ kind: 'inList', affinity, collation, args: [key, ...values] }, term);
    }
  }
}

function isSameRule(a: ComparisonRule, b: ComparisonRule): boolean {
  return a.affinity === b.affinity && a.collation === b.collation;
}

/** With `outer`, only those whose values need no other items than these. */
export function constraintsOn(item: ItemSet, terms: readonly Term[], needsOf: NeedsOf, outer?: ItemSet): Constraint[] {
  const collector = new Collector(item, needsOf, outer);
  for (const term of terms) if ((term.needs & item) !== 0n) collector.term(term);
  return collector.found;
}

function areInterchangeable(a: ColumnExpr, b: ColumnExpr): boolean {
  const [first, second] = [affinityOf(a), affinityOf(b)];
  const isStored = a.source.kind === 'table' && b.source.kind === 'table';
  return isStored && (first === second || (isNumericAffinity(first) && isNumericAffinity(second)));
}

/** Enough for any sensible join, and a bound on the work for a hostile one. */
const MAX_IMPLIED = 64;

/** From `a = b` and `b = c` follows `a = c`, which may let an index on `a` be used. */
export function impliedEqualities(filters: readonly Expr[]): CompareExpr[] {
  const known = filters
    .map(bare)
    .filter((expr): expr is CompareExpr => expr.kind === 'compare' && expr.operator === '=');
  const links = known.filter(
    ({ args: [a, b] }) => a.kind === 'column' && b.kind === 'column' && areInterchangeable(a, b),
  );
  const given = known.length;
  const isKnown = (a: Expr, b: Expr): boolean =>
    known.some(({ args: [x, y] }) => (sameExpr(x, a) && sameExpr(y, b)) || (sameExpr(x, b) && sameExpr(y, a)));
  for (let i = 0; i < known.length && known.length < given + MAX_IMPLIED; i++) {
    const equality = known[i];
    for (const link of links) {
      if (link.collation !== equality.collation) continue;
      for (const [side, shared] of equality.args.entries()) {
        const linkSide = link.args.findIndex((arg) => sameExpr(arg, shared));
        if (linkSide < 0) continue;
        const [key, value] = [link.args[1 - linkSide], equality.args[1 - side]];
        const isSimple = value.args.length === 0 && !('query' in value);
        if (isSimple && !sameExpr(key, value) && !isKnown(key, value))
          known.push(compareWith('=', key, value, equality));
      }
    }
  }
  return known.slice(given);
}
