// The constraints that a row can be held to by itself: NOT NULL, CHECK and the types of a STRICT table.
import { type ErrorCode, sqlError } from '../../../error.ts';
import type { Expression } from '../../../parser/syntax/expression.ts';
import { childExpressions } from '../../../parser/syntax/walk.ts';
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Label, Register } from '../../../vm/instructions/operands.ts';
import type { StrictType } from '../../../vm/instructions/write.ts';
import { rootScope } from '../../bind/binder.ts';
import type { Column, Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Generator } from '../generator.ts';
import type { Row } from './row.ts';
import type { Site } from './site.ts';
import type { TableAccess } from './table-access.ts';

const STRICT_TYPES: readonly StrictType[] = ['INT', 'INTEGER', 'REAL', 'TEXT', 'BLOB'];

export interface ConflictPolicy {
  /** The statement's own conflict clause, which beats that of each constraint. */
  readonly override: ConflictAction | undefined;
  /** Where IGNORE goes. */
  readonly skipRow: Label;
}

export interface Violation {
  readonly code: ErrorCode;
  readonly message: string;
}

/** Where there is nothing to replace, REPLACE means ABORT. */
export function emitViolation(
  generator: Generator,
  violation: Violation,
  action: ConflictAction,
  skipRow: Label,
): void {
  if (action === 'ignore') {
    generator.emit({ op: 'Goto', to: skipRow });
    return;
  }
  const resolution = action === 'replace' ? 'abort' : action;
  generator.emit({ op: 'Violate', code: violation.code, message: generator.constant(violation.message), resolution });
}

/** The column's affinity is still to be applied to it. */
export function defaultValue({ generator, statement }: Site, table: Table, column: Column): Register {
  if (!column.default) return generator.constant(null);
  refuseUnknownFunctions(column.default.expression, statement.context);
  const scope = { ...rootScope(statement.context), isUntrusted: table.schema.name !== 'temp' };
  return generator.value(scope.bindExpression(column.default.expression, scope));
}

/** A definition may name a function that is not yet registered. SQLite has a message of its own for meeting one. */
function refuseUnknownFunctions(expression: Expression, context: PlannerContext): void {
  if (expression.kind === 'call' && !context.functions.find(expression.name.text, expression.args.length)) {
    throw sqlError(`unknown function: ${expression.name.text}()`);
  }
  for (const child of childExpressions(expression)) refuseUnknownFunctions(child, context);
}

export function strictTypeOf(table: Table, column: Column): StrictType | undefined {
  return table.strict ? STRICT_TYPES.find((type) => type === column.declaredType) : undefined;
}

/** Checks one new row. SQLite's order of checks decides which error a row with two faults gets. */
export class RowConstraints {
  private readonly access: TableAccess;
  private readonly generator: Generator;
  private readonly policy: ConflictPolicy;
  private readonly changed: ReadonlySet<number> | undefined;
  private hasCheckedTypes = false;
  /** Whether SQLite would have applied the columns' affinities by now, which it does only once it must. */
  hasConverted = false;

  /** An UPDATE gives the columns that it changes. */
  constructor(access: TableAccess, policy: ConflictPolicy, changed?: ReadonlySet<number>) {
    this.access = access;
    this.generator = access.site.generator;
    this.policy = policy;
    this.changed = changed;
  }

  /** The row as a BEFORE trigger sees it. */
  preview(values: Row): Row {
    this.emitTypeChecks(values, false);
    return this.access.expressions.withGenerated(values);
  }

  /** Returns the row to store: with its generated columns, and with defaults where REPLACE met a NULL. */
  check(values: Row, mayBeNull = (column: number): boolean => this.isChanged(column)): Row {
    const { table, expressions } = this.access;
    const hasGenerated = table.columns.some(({ generated }) => generated);
    if (hasGenerated) this.emitTypeChecks(values, false);
    let row = expressions.withGenerated(values);
    const replaced = new Map<number, Register>();
    for (const [position, column] of table.columns.entries()) {
      if (!column.notNull || column.generated || position === table.rowidAlias || !mayBeNull(position)) continue;
      const action = this.policy.override ?? column.notNull;
      if (action === 'replace' && column.default) replaced.set(position, this.orDefault(row(position), column));
      else this.refuseNull(row(position), column, action);
    }
    if (replaced.size > 0) row = expressions.withGenerated((column) => replaced.get(column) ?? values(column));
    for (const [position, column] of table.columns.entries()) {
      if (!column.notNull || !(column.generated || replaced.has(position))) continue;
      this.refuseNull(row(position), column, this.policy.override ?? column.notNull);
    }
    this.hasConverted = hasGenerated || replaced.size > 0;
    this.emitChecks(row);
    return row;
  }

  /** Types are checked as late as they can be: before a CHECK or an index needs them, or else before the write. */
  checkTypes(row: Row): void {
    if (this.hasCheckedTypes) return;
    this.hasCheckedTypes = this.hasConverted = true;
    this.emitTypeChecks(row, true);
  }

  private isChanged(column: number): boolean {
    return this.changed?.has(column) ?? true;
  }

  private emitTypeChecks(row: Row, includesGenerated: boolean): void {
    const { table } = this.access;
    if (!table.strict) return;
    for (const [position, column] of table.columns.entries()) {
      const type = strictTypeOf(table, column);
      if (!type || position === table.rowidAlias || !this.isChanged(position)) continue;
      if (column.generated && !includesGenerated) continue;
      this.generator.emit({ op: 'CheckType', value: row(position), type, column: `${table.name}.${column.name}` });
    }
  }

  private orDefault(value: Register, column: Column): Register {
    const { generator, access } = this;
    const [target, done] = [generator.register(), generator.label()];
    generator.copy(value, target);
    generator.emit({ op: 'JumpIfNull', value, when: false, to: done });
    const fallback = defaultValue(access.site, access.table, column);
    generator.emit({ op: 'ApplyAffinity', value: fallback, affinity: column.affinity, target });
    generator.place(done);
    return target;
  }

  private refuseNull(value: Register, column: Column, action: ConflictAction): void {
    const { generator } = this;
    const done = generator.label();
    const message = `NOT NULL constraint failed: ${this.access.table.name}.${column.name}`;
    generator.emit({ op: 'JumpIfNull', value, when: false, to: done });
    emitViolation(generator, { code: 'SQLITE_CONSTRAINT_NOTNULL', message }, action, this.policy.skipRow);
    generator.place(done);
  }

  private emitChecks(row: Row): void {
    const { generator, policy, changed } = this;
    const { table, expressions, site } = this.access;
    if (table.checks.length === 0 || site.statement.context.settings.ignoreCheckConstraints) return;
    this.checkTypes(row);
    for (const { expression, label } of table.checks) {
      if (changed && !expressions.columnsRead(expression, 'CHECK constraints').some((it) => changed.has(it))) continue;
      const done = generator.label();
      const violation = { code: 'SQLITE_CONSTRAINT_CHECK', message: `CHECK constraint failed: ${label}` } as const;
      generator.jumpIf(expressions.on(row, expression, 'CHECK constraints'), true, true, done);
      emitViolation(generator, violation, policy.override ?? 'abort', policy.skipRow);
      generator.place(done);
    }
  }
}
