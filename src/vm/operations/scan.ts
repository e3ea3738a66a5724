import type { IndexCursor } from '../../storage/btree/index-cursor.ts';
import type { TableCursor } from '../../storage/btree/table-cursor.ts';
import { applyNumericAffinity } from '../../storage/value/affinity.ts';
import type { Value } from '../../storage/value/value.ts';
import { type Cursor, isTree, type Store, type TreeCursor } from '../instructions/operands.ts';
import type { RangeOperator, ScanInstruction } from '../instructions/query.ts';
import type { Frame } from '../runtime/frame.ts';
import { virtualScanOf } from '../runtime/virtual-scan.ts';
import { storeOf } from '../stores/store-of.ts';
import type { OperationTable } from './operation.ts';

type Instruction = Exclude<ScanInstruction, { op: 'ReadColumns' }>;

function rowsOf(frame: Frame, cursor: TreeCursor | Store): { first(): boolean; next(): boolean } {
  return isTree(cursor) ? frame.tree(cursor) : storeOf(frame, cursor);
}

/** The cursor walks a whole tree, as far as the statement's counters go. */
function isFullScan(frame: Frame, cursor: Cursor): boolean {
  return isTree(cursor) && frame.program.instructions.some((each) => each.op === 'Rewind' && each.cursor === cursor);
}

function isSort(cursor: Cursor): boolean {
  return cursor.kind === 'sorter' || ((cursor.kind === 'groups' || cursor.kind === 'window') && cursor.key.length > 0);
}

function seekRowid(table: TableCursor, key: Value): boolean {
  const rowid = applyNumericAffinity(key);
  return (typeof rowid === 'number' || typeof rowid === 'bigint') && table.seek(rowid);
}

function seekRowidRange(table: TableCursor, operator: RangeOperator, key: Value): boolean {
  const bound = applyNumericAffinity(key);
  if (typeof bound !== 'number' && typeof bound !== 'bigint') {
    // Text and blobs come after every number.
    return bound !== null && (operator === '<' || operator === '<=') && table.last();
  }
  if (operator === '>=') return table.seekGE(bound);
  if (operator === '>') return table.seekGT(bound);
  return operator === '<' ? table.seekLT(bound) : table.seekLE(bound);
}

const INDEX_SEEKS: Readonly<Record<RangeOperator | '=', (index: IndexCursor, key: Value[]) => boolean>> = {
  '=': (index, key) =>
    key.length >= index.fields.length ? index.seek(key) : index.seekGE(key) && index.compare(key) === 0,
  '>=': (index, key) => index.seekGE(key),
  '>': (index, key) => index.seekGT(key),
  '<=': (index, key) => index.seekLE(key),
  '<': (index, key) => index.seekLT(key),
};

const ORDER_TESTS: Readonly<Record<RangeOperator, (order: number) => boolean>> = {
  '>=': (order) => order >= 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '<': (order) => order < 0,
};

type RowidCursor = Extract<Instruction, { op: 'ReadRowid' }>['cursor'];

function rowidSourceOf(frame: Frame, cursor: RowidCursor): { readonly rowid: Value } {
  if (cursor.kind === 'table') return frame.table(cursor);
  return cursor.kind === 'list' ? storeOf(frame, cursor) : virtualScanOf(frame, cursor);
}

export const scanOperations: OperationTable<Instruction> = {
  Open: {
    reads: ({ keep }) => (keep === undefined ? [] : [keep]),
    link: ({ cursor, keep }, frame, next) => {
      const rows: { open(keep: Value): void } = storeOf(frame, cursor);
      return () => {
        rows.open(keep === undefined ? null : frame.registers[keep]);
        return next;
      };
    },
    compile: ({ cursor, keep }, emit) =>
      `${emit.bind(storeOf(emit.frame, cursor))}.open(${keep === undefined ? '' : emit.register(keep)});`,
  },

  Rewind: {
    jumps: ({ ifEmpty }) => [ifEmpty],
    link: ({ cursor, backward, ifEmpty: { address } }, frame, next) => {
      if (backward && isTree(cursor)) {
        const tree = frame.tree(cursor);
        return () => (tree.last() ? next : address);
      }
      const rows = rowsOf(frame, cursor);
      const sorts = Number(isSort(cursor));
      return () => {
        frame.run.counters.sorts += sorts;
        return rows.first() ? next : address;
      };
    },
    compile: ({ cursor, backward, ifEmpty }, emit) => {
      const count = isSort(cursor) ? `${emit.bind(emit.frame.run.counters)}.sorts++;` : '';
      const rows = emit.bind(rowsOf(emit.frame, cursor));
      return `${count} if (!${rows}.${backward ? 'last' : 'first'}()) ${emit.jump(ifEmpty)}`;
    },
  },

  Next: {
    jumps: ({ ifMore }) => [ifMore],
    link: ({ cursor, backward, ifMore: { address } }, frame, next) => {
      if (!isTree(cursor)) {
        const rows = cursor.kind === 'virtual' ? virtualScanOf(frame, cursor) : storeOf(frame, cursor);
        return () => (rows.next() ? address : next);
      }
      const tree = frame.tree(cursor);
      const { counters } = frame.run;
      const steps = Number(isFullScan(frame, cursor));
      return () => {
        if (!(backward ? tree.previous() : tree.next())) return next;
        counters.fullScanSteps += steps;
        return address;
      };
    },
    compile: ({ cursor, backward, ifMore }, emit) => {
      const { frame } = emit;
      const rows = emit.bind(cursor.kind === 'virtual' ? virtualScanOf(frame, cursor) : rowsOf(frame, cursor));
      const count = isFullScan(frame, cursor) ? `${emit.bind(frame.run.counters)}.fullScanSteps++;` : '';
      return `if (${rows}.${backward ? 'previous' : 'next'}()) { ${count} ${emit.jump(ifMore)} }`;
    },
  },

  SeekRowid: {
    reads: ({ key }) => [key],
    jumps: ({ ifMissing }) => [ifMissing],
    link: ({ cursor, key, ifMissing: { address } }, frame, next) => {
      const { registers } = frame;
      const table = frame.table(cursor);
      return () => (seekRowid(table, registers[key]) ? next : address);
    },
    compile: ({ cursor, key, ifMissing }, emit) =>
      `if (!${emit.bind(seekRowid)}(${emit.bind(emit.frame.table(cursor))}, ${emit.register(key)})) ${emit.jump(ifMissing)}`,
  },

  SeekRowidRange: {
    reads: ({ key }) => [key],
    jumps: ({ ifMissing }) => [ifMissing],
    link: ({ cursor, operator, key, ifMissing: { address } }, frame, next) => {
      const { registers } = frame;
      const table = frame.table(cursor);
      return () => (seekRowidRange(table, operator, registers[key]) ? next : address);
    },
  },

  SeekIndex: {
    reads: ({ key }) => key,
    jumps: ({ ifMissing }) => [ifMissing],
    link: ({ cursor, operator, key, ifMissing: { address } }, frame, next) => {
      const index = frame.index(cursor);
      const gather = frame.gather(key);
      const seek = INDEX_SEEKS[operator];
      return () => (seek(index, gather()) ? next : address);
    },
    compile: ({ cursor, operator, key, ifMissing }, emit) => {
      const index = emit.bind(emit.frame.index(cursor));
      return `if (!${emit.bind(INDEX_SEEKS[operator])}(${index}, ${emit.array(key)})) ${emit.jump(ifMissing)}`;
    },
  },

  JumpIfEntry: {
    reads: ({ key }) => key,
    jumps: ({ to }) => [to],
    link: ({ cursor, operator, key, to: { address } }, frame, next) => {
      const index = frame.index(cursor);
      const gather = frame.gather(key);
      const holds = ORDER_TESTS[operator];
      return () => (holds(index.compare(gather(), key.length)) ? address : next);
    },
    compile: ({ cursor, operator, key, to }, emit) => {
      const order = `${emit.bind(emit.frame.index(cursor))}.compare(${emit.array(key)}, ${key.length})`;
      return `if (${emit.bind(ORDER_TESTS[operator])}(${order})) ${emit.jump(to)}`;
    },
  },

  VirtualScan: {
    reads: ({ args }) => args,
    jumps: ({ ifEmpty }) => [ifEmpty],
    link: ({ cursor, args, ifEmpty: { address } }, frame, next) => {
      const scan = virtualScanOf(frame, cursor);
      const gather = frame.gather(args);
      return () => (scan.start(gather()) ? next : address);
    },
  },

  ReadRowid: {
    writes: ({ target }) => [target],
    link: ({ cursor, target }, frame, next) => {
      const { registers } = frame;
      const source = rowidSourceOf(frame, cursor);
      return () => {
        registers[target] = source.rowid;
        return next;
      };
    },
    compile: ({ cursor, target }, emit) =>
      `${emit.register(target)} = ${emit.bind(rowidSourceOf(emit.frame, cursor))}.rowid;`,
  },

  ReadFields: {
    writes: ({ fields }) => fields.map((each) => each.target),
    link: ({ cursor, fields }, frame, next) => {
      const { registers } = frame;
      if (cursor.kind === 'virtual') {
        const scan = virtualScanOf(frame, cursor);
        return () => {
          for (let i = 0; i < fields.length; i++) registers[fields[i].target] = scan.column(fields[i].field);
          return next;
        };
      }
      const store = storeOf(frame, cursor);
      return () => {
        const { values, at } = store;
        for (let i = 0; i < fields.length; i++) registers[fields[i].target] = values[at + fields[i].field];
        return next;
      };
    },
    compile: ({ cursor, fields }, emit) => {
      if (cursor.kind === 'virtual') {
        const scan = emit.bind(virtualScanOf(emit.frame, cursor));
        return fields.map(({ field, target }) => `${emit.register(target)} = ${scan}.column(${field});`).join(' ');
      }
      const store = emit.bind(storeOf(emit.frame, cursor));
      const reads = fields.map(({ field, target }) => `${emit.register(target)} = values[at + ${field}];`);
      return `const values = ${store}.values, at = ${store}.at; ${reads.join(' ')}`;
    },
  },

  CountEntries: {
    writes: ({ target }) => [target],
    link:
      ({ cursor, target }, frame, next) =>
      () => {
        frame.registers[target] = frame.tree(cursor).count();
        return next;
      },
  },
};
