import { SqliteError } from '../../error.ts';
import type { Integer, Value } from '../../storage/value/value.ts';
import type { StatementInstruction, Subprogram } from '../instructions/write.ts';
import type { Run } from '../runtime/run.ts';
import type { Session } from '../session/session.ts';
import { type OperationTable, Signal } from './operation.ts';

type NoteChange = Extract<StatementInstruction, { op: 'NoteChange' }>;

/** Makes the function that takes the changed row's rowid. The hook is not told of SQLite's own tables. */
function changeNoter({ action, schema, table }: NoteChange, run: Run): (rowid: Integer) => void {
  const { session } = run;
  const isInsert = action === 'insert';
  const isReported = !/^sqlite_/i.test(table);
  return (rowid) => {
    run.changes++;
    if (isInsert) session.lastInsertRowid = rowid;
    if (session.updateHook !== undefined && isReported) session.updateHook({ action, schema, table, rowid });
  };
}

/** Makes the function that takes the inputs, and returns false after RAISE(IGNORE). */
function subprogramCaller({ program, exclusive }: Subprogram, run: Run): (inputs: readonly Value[]) => boolean {
  if (program === undefined) throw new SqliteError('SQLITE_INTERNAL', 'a subprogram was never compiled');
  const callee = run.subprogram(program);
  const rivals = exclusive.flatMap((other) => (other.program ? [run.subprogram(other.program)] : []));
  return (inputs) => {
    for (let i = 0; i < rivals.length; i++) if (rivals[i].depth > 0) return true;
    return callee.call(inputs);
  };
}

function isWatched(session: Session): boolean {
  return session.updateHook !== undefined || session.watchdog.hasProgressHandler;
}

export const statementOperations: OperationTable<StatementInstruction> = {
  NoteChange: {
    reads: ({ rowid }) => (rowid === undefined ? [] : [rowid]),
    link: (instruction, { registers, run }, next) => {
      const { rowid } = instruction;
      const note = changeNoter(instruction, run);
      return () => {
        if (rowid === undefined) run.changes++;
        else note(registers[rowid] as Integer);
        return next;
      };
    },
    compile: (instruction, emit) => {
      const { run } = emit.frame;
      if (instruction.rowid === undefined) return `${emit.bind(run)}.changes++;`;
      return `${emit.bind(changeNoter(instruction, run))}(${emit.register(instruction.rowid)});`;
    },
  },

  JumpIfWatched: {
    jumps: ({ to }) => [to],
    link:
      ({ to: { address } }, { session }, next) =>
      () =>
        isWatched(session) ? address : next,
    compile: ({ to }, emit) => `if (${emit.bind(isWatched)}(${emit.bind(emit.frame.session)})) ${emit.jump(to)}`,
  },

  NoteChanges: {
    reads: ({ count }) => [count],
    link:
      ({ count }, { registers, run }, next) =>
      () => {
        run.changes += registers[count] as number;
        return next;
      },
  },

  PublishChanges: {
    link:
      (_, { run, session }, next) =>
      () => {
        session.setChanges(run.changes);
        run.changes = 0;
        return next;
      },
  },

  RunSubprogram: {
    reads: ({ args }) => args,
    jumps: ({ ifIgnored }) => [ifIgnored],
    link: ({ subprogram, args, ifIgnored: { address } }, frame, next) => {
      const call = subprogramCaller(subprogram, frame.run);
      const gather = frame.gather(args);
      return () => (call(gather()) ? next : address);
    },
    compile: ({ subprogram, args, ifIgnored }, emit) =>
      `if (!${emit.bind(subprogramCaller(subprogram, emit.frame.run))}(${emit.array(args)})) ${emit.jump(ifIgnored)}`,
  },

  Ignore: {
    isTerminal: true,
    link: () => () => Signal.Ignore,
    compile: (_, emit) => emit.stop(Signal.Ignore),
  },

  ReadVariable: {
    writes: ({ target }) => [target],
    link:
      ({ variable, target }, { registers, run }, next) =>
      () => {
        registers[target] = run.variables[variable] ?? null;
        return next;
      },
    compile: ({ variable, target }, emit) =>
      `${emit.register(target)} = ${emit.bind(emit.frame.run.variables)}[${variable}] ?? null;`,
  },

  WriteVariable: {
    reads: ({ value }) => [value],
    link:
      ({ variable, value }, { registers, run }, next) =>
      () => {
        run.variables[variable] = registers[value];
        return next;
      },
    compile: ({ variable, value }, emit) =>
      `${emit.bind(emit.frame.run.variables)}[${variable}] = ${emit.register(value)};`,
  },

  NextLiteralRow: {
    reads: ({ position }) => [position],
    writes: ({ position, targets }) => [position, ...targets],
    jumps: ({ ifDone }) => [ifDone],
    link:
      ({ rows, position, targets, ifDone: { address } }, { registers }, next) =>
      () => {
        const at = registers[position] as number;
        if (at >= rows.length) return address;
        const row = rows[at];
        for (let i = 0; i < targets.length; i++) registers[targets[i]] = row[i];
        registers[position] = at + 1;
        return next;
      },
  },
};
