import { SqliteError } from '../../error.ts';
import type { IndexCursor } from '../../storage/btree/index-cursor.ts';
import { TableCursor } from '../../storage/btree/table-cursor.ts';
import { RecordSplicer } from '../../storage/format/record-splicer.ts';
import { type Integer, MAX_INT64, makeInteger, type Value, WholeReal } from '../../storage/value/value.ts';
import type { TreeInstruction } from '../instructions/write.ts';
import type { Frame } from '../runtime/frame.ts';
import type { Run } from '../runtime/run.ts';
import type { OperationTable } from './operation.ts';
import { fillIndex } from './write-index-fill.ts';

type Instruction<Op> = Extract<TreeInstruction, { op: Op }>;

/** AUTOINCREMENT never goes back to look for a gap. */
function rowidAfter(table: TableCursor, after: Integer): Integer {
  const largest = table.largestRowid() ?? 0;
  const last = largest > after ? largest : after;
  if (typeof last === 'number' && last < Number.MAX_SAFE_INTEGER) return last + 1;
  if (last === MAX_INT64) throw new SqliteError('SQLITE_FULL');
  return makeInteger(BigInt(last) + 1n);
}

function packReal(value: Value): Value {
  return value instanceof WholeReal ? value.value : value;
}

/** An entry comes after its row. If it fails and the statement cannot undo that row, the transaction must. */
function insertSecondary(run: Run, index: IndexCursor, values: readonly Value[]): void {
  try {
    index.insert(values, values.length);
  } catch (error) {
    throw error instanceof SqliteError && !run.executable.needsStatementJournal
      ? run.failure(error, 'rollback')
      : error;
  }
}

function deleteEntry(index: IndexCursor, key: readonly Value[]): void {
  if (!index.seek(key, key.length)) {
    throw new SqliteError('SQLITE_CORRUPT_INDEX', undefined, {
      hint: 'an index lacks a row of its table: try REINDEX',
    });
  }
  index.delete();
}

/** Makes the function that takes the new values and writes them into the current record. */
function fieldUpdater({ cursor, fields, fallbacks }: Instruction<'UpdateFields'>, frame: Frame) {
  const tree = frame.tree(cursor);
  const positions = fields.map(({ field }) => field);
  const splicer = frame.own(new RecordSplicer());
  const { encoder } = tree.file;
  const lengthen = (values: readonly Value[]): void => {
    const record = [...fallbacks];
    tree.readFields(record);
    for (const [i, field] of positions.entries()) record[field] = values[i];
    if (tree instanceof TableCursor) tree.insert(tree.rowid, record);
    else tree.insert(record);
  };
  return (values: readonly Value[]): void => {
    if (!tree.hasEntry()) return;
    tree.load();
    encoder.encode(values, values.length);
    if (tree.patchFields(positions)) return;
    if (!splicer.splice(tree, positions, encoder)) lengthen(values);
    else if (tree instanceof TableCursor) tree.insertRecord(tree.rowid, splicer.bytes, splicer.start, splicer.size);
    else tree.insertRecord(splicer.bytes, splicer.start, splicer.size);
  };
}

function copyRow(table: TableCursor, rowid: Integer, source: TableCursor): void {
  source.load();
  table.insertRecord(rowid, source.bytes, source.start, source.size);
}

export const treeOperations: OperationTable<TreeInstruction> = {
  NewRowid: {
    reads: ({ after }) => (after === undefined ? [] : [after]),
    writes: ({ target }) => [target],
    link: ({ cursor, after, target }, frame, next) => {
      const { registers } = frame;
      const table = frame.table(cursor);
      return () => {
        registers[target] = after === undefined ? table.nextRowid() : rowidAfter(table, registers[after] as Integer);
        return next;
      };
    },
    compile: ({ cursor, after, target }, emit) => {
      const table = emit.bind(emit.frame.table(cursor));
      const rowid =
        after === undefined ? `${table}.nextRowid()` : `${emit.bind(rowidAfter)}(${table}, ${emit.register(after)})`;
      return `${emit.register(target)} = ${rowid};`;
    },
  },

  PackReal: {
    reads: ({ value }) => [value],
    writes: ({ target }) => [target],
    link:
      ({ value, target }, { registers }, next) =>
      () => {
        registers[target] = packReal(registers[value]);
        return next;
      },
    compile: ({ value, target }, emit) => `${emit.register(target)} = ${emit.bind(packReal)}(${emit.register(value)});`,
  },

  InsertRow: {
    reads: ({ rowid, values }) => [rowid, ...values],
    link: ({ cursor, rowid, values }, frame, next) => {
      const { registers } = frame;
      const table = frame.table(cursor);
      const gather = frame.gather(values);
      return () => {
        table.insert(registers[rowid] as Integer, gather(), values.length);
        return next;
      };
    },
    compile: ({ cursor, rowid, values }, emit) =>
      `${emit.bind(emit.frame.table(cursor))}.insert(${emit.register(rowid)}, ${emit.array(values)}, ${values.length});`,
  },

  CopyRow: {
    reads: ({ rowid }) => [rowid],
    link: ({ cursor, rowid, source }, frame, next) => {
      const [table, from] = [frame.table(cursor), frame.table(source)];
      return () => {
        copyRow(table, frame.registers[rowid] as Integer, from);
        return next;
      };
    },
    compile: ({ cursor, rowid, source }, emit) => {
      const [table, from] = [cursor, source].map((each) => emit.bind(emit.frame.table(each)));
      return `${emit.bind(copyRow)}(${table}, ${emit.register(rowid)}, ${from});`;
    },
  },

  InsertEntry: {
    reads: ({ values }) => values,
    link: ({ cursor, values, isSecondary }, frame, next) => {
      const index = frame.index(cursor);
      const gather = frame.gather(values);
      return () => {
        if (isSecondary) insertSecondary(frame.run, index, gather());
        else index.insert(gather(), values.length);
        return next;
      };
    },
    compile: ({ cursor, values, isSecondary }, emit) => {
      const index = emit.bind(emit.frame.index(cursor));
      if (!isSecondary) return `${index}.insert(${emit.array(values)}, ${values.length});`;
      return `${emit.bind(insertSecondary)}(${emit.bind(emit.frame.run)}, ${index}, ${emit.array(values)});`;
    },
  },

  FindEntry: {
    reads: ({ key }) => key,
    jumps: ({ ifMissing }) => [ifMissing],
    link: ({ cursor, key, ifMissing: { address } }, frame, next) => {
      const index = frame.index(cursor);
      const gather = frame.gather(key);
      return () => (index.seek(gather(), key.length) ? next : address);
    },
    compile: ({ cursor, key, ifMissing }, emit) =>
      `if (!${emit.bind(emit.frame.index(cursor))}.seek(${emit.array(key)}, ${key.length})) ${emit.jump(ifMissing)}`,
  },

  UpdateFields: {
    reads: ({ fields }) => fields.map(({ value }) => value),
    link: (instruction, frame, next) => {
      const update = fieldUpdater(instruction, frame);
      const gather = frame.gather(instruction.fields.map(({ value }) => value));
      return () => {
        update(gather());
        return next;
      };
    },
    compile: (instruction, emit) => {
      const values = emit.array(instruction.fields.map(({ value }) => value));
      return `${emit.bind(fieldUpdater(instruction, emit.frame))}(${values});`;
    },
  },

  DeleteCurrent: {
    link: ({ cursor }, frame, next) => {
      const tree = frame.tree(cursor);
      return () => {
        tree.delete();
        return next;
      };
    },
    compile: ({ cursor }, emit) => `${emit.bind(emit.frame.tree(cursor))}.delete();`,
  },

  DeleteEntry: {
    reads: ({ key }) => key,
    link: ({ cursor, key }, frame, next) => {
      const index = frame.index(cursor);
      const gather = frame.gather(key);
      return () => {
        deleteEntry(index, gather());
        return next;
      };
    },
    compile: ({ cursor, key }, emit) =>
      `${emit.bind(deleteEntry)}(${emit.bind(emit.frame.index(cursor))}, ${emit.array(key)});`,
  },

  ClearTree: {
    writes: ({ count }) => (count === undefined ? [] : [count]),
    link:
      ({ cursor, count }, frame, next) =>
      () => {
        const cleared = frame.session.databases[cursor.database].btree.clearTree(cursor.rootPage);
        if (count !== undefined) frame.registers[count] = cleared;
        return next;
      },
  },

  FillIndex: {
    link: (instruction, frame, next) => () => {
      fillIndex(instruction, frame);
      return next;
    },
  },
};
