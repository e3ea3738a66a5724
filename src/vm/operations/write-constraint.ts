import { SqliteError } from '../../error.ts';
import { toText } from '../../storage/value/convert.ts';
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { type ConstraintInstruction, STRICT_CLASSES, type StrictType } from '../instructions/write.ts';
import type { Run } from '../runtime/run.ts';
import { foreignKeyError } from '../session/transaction.ts';
import type { OperationTable } from './operation.ts';

function checkType(value: Value, type: StrictType, column: string): void {
  const found = storageClassOf(value);
  if (found === STRICT_CLASSES[type] || found === 'null') return;
  const name = found === 'integer' ? 'INT' : found.toUpperCase();
  throw new SqliteError('SQLITE_CONSTRAINT_DATATYPE', `cannot store ${name} value in ${type} column ${column}`);
}

function countOrphan(run: Run, deferred: boolean, change: number): void {
  const { transaction } = run.session;
  if (deferred) transaction.deferredViolations += change;
  else if (transaction.defersForeignKeys) transaction.postponedViolations += change;
  else run.violations += change;
}

function hasNoOrphans(run: Run, deferred: boolean): boolean {
  const { transaction } = run.session;
  return (deferred ? transaction.deferredViolations : run.violations) === 0 && transaction.postponedViolations === 0;
}

export const constraintOperations: OperationTable<ConstraintInstruction> = {
  Violate: {
    reads: ({ message }) => [message],
    isTerminal: true,
    link:
      ({ code, message, resolution }, { registers, run, session }) =>
      () => {
        const text = registers[message];
        throw run.failure(new SqliteError(code, text === null ? '' : toText(text, session.encoding)), resolution);
      },
  },

  CheckType: {
    reads: ({ value }) => [value],
    link:
      ({ value, type, column }, { registers }, next) =>
      () => {
        checkType(registers[value], type, column);
        return next;
      },
    compile: ({ value, type, column }, emit) =>
      `${emit.bind(checkType)}(${emit.register(value)}, ${emit.bind(type)}, ${emit.bind(column)});`,
  },

  JumpIfClass: {
    reads: ({ value }) => [value],
    jumps: ({ to }) => [to],
    link:
      ({ value, classes, to: { address } }, { registers }, next) =>
      () =>
        classes.includes(storageClassOf(registers[value])) ? address : next,
  },

  CountOrphan: {
    link:
      ({ deferred, change }, { run }, next) =>
      () => {
        countOrphan(run, deferred, change);
        return next;
      },
  },

  JumpIfNoOrphans: {
    jumps: ({ to }) => [to],
    link:
      ({ deferred, to: { address } }, { run }, next) =>
      () =>
        hasNoOrphans(run, deferred) ? address : next,
  },

  JumpIfDeferring: {
    jumps: ({ to }) => [to],
    link:
      ({ to: { address } }, { session }, next) =>
      () =>
        session.transaction.defersForeignKeys ? address : next,
  },

  CheckOrphans: {
    link:
      (_, { run }, next) =>
      () => {
        if (run.violations !== 0) throw foreignKeyError();
        return next;
      },
  },
};
