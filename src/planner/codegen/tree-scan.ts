// Loops over a table's or an index's entries between bounds.

import { BINARY } from '../../storage/value/collation.ts';
import type { IndexCursor, Label, Register, TableCursor, TreeCursor } from '../../vm/instructions/operands.ts';
import type { RangeOperator } from '../../vm/instructions/query.ts';
import type { Constraint, TreeAccess } from '../optimize/join-plan.ts';
import { isInTest } from '../optimize/table-paths.ts';
import type { Generator } from './generator.ts';
import { emitInValues, emitKey } from './in-operator.ts';
import { emitReadFields, emitStoreScan } from './stores.ts';

/** Emits the code for one entry, which may jump to `next`. */
type EmitEntry = (next: Label) => void;

/** One end of a range, in the order of the tree. */
interface End {
  readonly key: readonly Register[];
  readonly isInclusive: boolean;
}

/**
 * Computes the value of each constraint, with a loop for each IN, and emits the body inside them all. The body may jump
 * to `skip`. `descending` gives the order of each loop, and `emitValue` computes a plain value.
 */
export function emitKeyLoops(
  g: Generator,
  constraints: readonly Constraint[],
  descending: (position: number) => boolean,
  emitValue: (constraint: Constraint, skip: Label) => Register,
  emitBody: (key: readonly Register[], skip: Label) => void,
): void {
  const emitFrom = (key: Register[], skip: Label): void => {
    for (const constraint of constraints.slice(key.length)) {
      const { operator, value, field } = constraint;
      if (operator !== 'in' || (value.kind !== 'inList' && value.kind !== 'inQuery')) {
        key.push(emitValue(constraint, skip));
        continue;
      }
      const cursor = emitInValues(g, value, field, descending(key.length));
      emitStoreScan(g, cursor, (next) => {
        const current = g.register();
        emitReadFields(g, cursor, [current]);
        g.emit({ op: 'JumpIfNull', value: current, when: true, to: next });
        emitFrom([...key, current], next);
      });
      return;
    }
    emitBody(key, skip);
  };
  g.block((skip) => emitFrom([], skip));
}

/** The value to look up for a constraint. Only IS finds anything with NULL. */
export function emitLookupKey(
  g: Generator,
  { value, rule, operator }: Pick<Constraint, 'value' | 'rule' | 'operator'>,
  ifNull: Label,
): Register {
  const key = emitKey(g, value, rule);
  const isKnown = value.kind === 'literal' && value.value !== null;
  if (operator !== 'is' && !isKnown) g.emit({ op: 'JumpIfNull', value: key, when: true, to: ifNull });
  return key;
}

function rangeOperator(isGreater: boolean, isInclusive: boolean): RangeOperator {
  if (isGreater) return isInclusive ? '>=' : '>';
  return isInclusive ? '<=' : '<';
}

function isInclusive({ operator }: Constraint): boolean {
  return operator === '<=' || operator === '>=';
}

function emitLoop(g: Generator, cursor: TreeCursor, backward: boolean, emitEntry: EmitEntry): void {
  const ifMore = g.place(g.label());
  g.block(emitEntry);
  g.emit({ op: 'Next', cursor, backward, ifMore });
}

function emitRowidRange(
  g: Generator,
  cursor: TableCursor,
  { low, high }: TreeAccess,
  backward: boolean,
  end: Label,
  emitEntry: EmitEntry,
): void {
  const first = backward ? high : low;
  const last = backward ? low : high;
  const right = last && emitLookupKey(g, last, end);
  if (first) {
    const operator = rangeOperator(!backward, isInclusive(first));
    g.emit({ op: 'SeekRowidRange', cursor, operator, key: g.value(first.value), ifMissing: end });
  } else g.emit({ op: 'Rewind', cursor, backward, ifEmpty: end });
  emitLoop(g, cursor, backward, (next) => {
    if (last && right !== undefined) {
      const left = g.register();
      const operator = rangeOperator(!backward, !isInclusive(last));
      g.emit({ op: 'ReadRowid', cursor, target: left });
      g.emit({
        op: 'JumpIfCompare',
        operator,
        left,
        right,
        affinity: 'none',
        collation: BINARY['UTF-8'],
        orNull: false,
        to: end,
      });
    }
    emitEntry(next);
  });
}

function emitIndexRange(
  g: Generator,
  cursor: IndexCursor,
  { low, high }: TreeAccess,
  prefix: readonly Register[],
  backward: boolean,
  end: Label,
  emitEntry: EmitEntry,
): void {
  const endAt = (bound: Constraint | undefined): End =>
    bound
      ? { key: [...prefix, emitLookupKey(g, bound, end)], isInclusive: isInclusive(bound) }
      : { key: prefix, isInclusive: true };
  // NULLs sort below every value, and match no range.
  const least = high && !low ? { key: [...prefix, g.constant(null)], isInclusive: false } : endAt(low);
  const greatest = endAt(high);
  const [first, last] =
    backward === (cursor.key[prefix.length]?.descending ?? false) ? [least, greatest] : [greatest, least];
  if (first.key.length === 0) g.emit({ op: 'Rewind', cursor, backward, ifEmpty: end });
  else
    g.emit({
      op: 'SeekIndex',
      cursor,
      operator: rangeOperator(!backward, first.isInclusive),
      key: first.key,
      ifMissing: end,
    });
  emitLoop(g, cursor, backward, (next) => {
    const operator = rangeOperator(!backward, !last.isInclusive);
    if (last.key.length > 0) g.emit({ op: 'JumpIfEntry', cursor, operator, key: last.key, to: end });
    emitEntry(next);
  });
}

/** SeekRowid converts its key itself. */
function emitKeyField(g: Generator, cursor: TreeCursor, constraint: Constraint, skip: Label): Register {
  return cursor.kind === 'table' ? g.value(constraint.value) : emitLookupKey(g, constraint, skip);
}

/** The entries that start with a key, between the access's bounds. */
function emitEntries(
  g: Generator,
  cursor: TreeCursor,
  access: TreeAccess,
  key: readonly Register[],
  backward: boolean,
  ifMissing: Label,
  emitEntry: EmitEntry,
): void {
  if (access.isUnique && !access.low && !access.high) {
    if (cursor.kind === 'table') g.emit({ op: 'SeekRowid', cursor, key: key[0], ifMissing });
    else g.emit({ op: 'SeekIndex', cursor, operator: '=', key, ifMissing });
    emitEntry(ifMissing);
  } else if (cursor.kind === 'table') emitRowidRange(g, cursor, access, backward, ifMissing, emitEntry);
  else emitIndexRange(g, cursor, access, key, backward, ifMissing, emitEntry);
}

export function emitTreeScan(
  g: Generator,
  cursor: TreeCursor,
  access: TreeAccess,
  backward: boolean,
  emitEntry: EmitEntry,
): void {
  if (!access.equal.some(isInTest)) {
    const end = g.label();
    const key = access.equal.map((constraint) => emitKeyField(g, cursor, constraint, end));
    emitEntries(g, cursor, access, key, backward, end, emitEntry);
    g.place(end);
    return;
  }
  emitKeyLoops(
    g,
    access.equal,
    (position) => backward !== (cursor.kind === 'index' && cursor.key[position].descending),
    (constraint, skip) => emitKeyField(g, cursor, constraint, skip),
    (key, skip) => emitEntries(g, cursor, access, key, backward, skip, emitEntry),
  );
}
