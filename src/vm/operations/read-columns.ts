// Decoding the fields that a loop needs from the current record, in one walk over its header.
import type { Cursor } from '../../storage/btree/cursor.ts';
import { malformedRecord, readDouble, readValue, serialTypeSize } from '../../storage/format/record.ts';
import { readSizeVarint, skipVarint } from '../../storage/format/varint.ts';
import { TextSpan } from '../../storage/value/text-span.ts';
import { makeReal, type TextEncoding, type Value, WholeReal } from '../../storage/value/value.ts';
import type { ColumnRead } from '../instructions/operands.ts';
import type { ScanInstruction } from '../instructions/query.ts';
import type { Frame } from '../runtime/frame.ts';
import { TextCache } from '../runtime/text-cache.ts';
import type { Emitter, OperationTable } from './operation.ts';

type Instruction = Extract<ScanInstruction, { op: 'ReadColumns' }>;

/** Past this many fields, unrolled code is too large for V8 to optimise. */
const MAX_UNROLLED_FIELDS = 64;
/** The size of a value for each serial type of one or two bytes. */
let sizes: Uint16Array | undefined;
/** By a double's sign and exponent: what to multiply its significand by, or NaN where it is not a normal number. */
let scales: Float64Array | undefined;

function readReal(bytes: Uint8Array, at: number, type: number, encoding: TextEncoding): Value {
  const value = readValue(bytes, at, type, encoding);
  if (type === 7) return value;
  return typeof value === 'number' ? new WholeReal(value) : typeof value === 'bigint' ? Number(value) : value;
}

function readColumns(tree: Cursor, columns: readonly ColumnRead[], encoding: TextEncoding, registers: Value[]): void {
  tree.load(columns[columns.length - 1].field + 1);
  const { bytes, start } = tree;
  const end = start + tree.size;
  const isShort = bytes[start] < 0x80;
  const headerEnd = start + (isShort ? bytes[start] : readSizeVarint(bytes, start));
  if (headerEnd > end) throw malformedRecord();
  let typeAt = isShort ? start + 1 : skipVarint(bytes, start);
  let next = 0;
  for (let field = 0, at = headerEnd; typeAt < headerEnd; field++) {
    let type = bytes[typeAt++];
    if (type >= 0x80) {
      type = readSizeVarint(bytes, typeAt - 1);
      typeAt = skipVarint(bytes, typeAt - 1);
    }
    const size = serialTypeSize(type);
    for (let column = columns[next]; column.field === field; column = columns[next]) {
      if (at + size > end) throw malformedRecord();
      registers[column.target] = column.isReal
        ? readReal(bytes, at, type, encoding)
        : readValue(bytes, at, type, encoding);
      if (++next === columns.length) return;
    }
    at += size;
  }
  for (; next < columns.length; next++) registers[columns[next].target] = columns[next].fallback;
}

function encodingOf({ cursor }: Instruction, { session }: Frame): TextEncoding {
  return session.databases[cursor.database].btree.encoding;
}

/** Leaves the serial type of each wanted field in `t<field>` and its start in `p<field>`, or breaks out of `usual`. */
function walkSource(columns: readonly ColumnRead[], emit: Emitter): string {
  sizes ??= new Uint16Array(1 << 14).map((_, type) => serialTypeSize(type));
  const wanted = new Set(columns.map((column) => column.field));
  const steps = Array.from({ length: columns[columns.length - 1].field + 1 }, (_, field) => {
    const keep = wanted.has(field) ? `const t${field} = t, p${field} = p;` : '';
    return `if ((t = b[h++]) > 127) { if (b[h] > 127) break usual; t = (t & 127) << 7 | b[h++]; }
      ${keep} p += ${emit.bind(sizes)}[t];`;
  });
  return steps.join('\n');
}

function scaleOf(topBits: number): number {
  const exponent = topBits & 0x7ff;
  const scale = exponent === 0 || exponent === 0x7ff ? Number.NaN : 2 ** (exponent - 1023) / 2 ** 52;
  return topBits === exponent ? scale : -scale;
}

/** Reads a double into `x` by arithmetic, which boxes nothing, and is true where that is a plain fraction. */
function fractionSource(p: string, emit: Emitter): string {
  scales ??= new Float64Array(1 << 12).map((_, topBits) => scaleOf(topBits));
  const high = `(b[${p} + 1] & 15 | 16) << 24 | b[${p} + 2] << 16 | b[${p} + 3] << 8 | b[${p} + 4]`;
  const low = `b[${p} + 5] << 16 | b[${p} + 6] << 8 | b[${p} + 7]`;
  const scale = `${emit.bind(scales)}[b[${p}] << 4 | b[${p} + 1] >> 4]`;
  return `(x = ((${high}) * ${2 ** 24} + (${low})) * ${scale}, Math.floor(x) < x)`;
}

/** An integer of one to four bytes is read as the four bytes that end with it, so that its size needs no branch. */
function decodeSource({ field, target, isReal }: ColumnRead, encoding: TextEncoding, emit: Emitter): string {
  const [t, p] = [`t${field}`, `p${field}`];
  const general = `${emit.bind(isReal ? readReal : readValue)}(b, ${p}, ${t}, ${emit.bind(encoding)})`;
  if (isReal) return `${t} === 7 && ${fractionSource(p, emit)} ? x : ${general}`;
  const double = `${t} === 7 ? ${emit.bind(makeReal)}(${emit.bind(readDouble)}(b, ${p}))`;
  const word = `(p = ${p} + ${t}, t = 32 - 8 * ${t}, (b[p - 4] << 24 | b[p - 3] << 16 | b[p - 2] << 8 | b[p - 1]) << t >> t)`;
  const reader = emit.keepsSpan(target)
    ? `${emit.bind(new TextSpan())}.moveTo`
    : `${emit.bind(new TextCache())}.decode`;
  const text = `${t} > 12 && (${t} & 1) === 1 ? ${reader}(b, ${p}, ${t} - 13 >> 1)`;
  return `${t} < 5 && ${t} > 0 ? ${word} : ${encoding === 'UTF-8' ? `${text} :` : ''} ${double} : ${general}`;
}

export const readColumnsOperations: OperationTable<Instruction> = {
  ReadColumns: {
    writes: ({ columns }) => columns.map((column) => column.target),
    link: (instruction, frame, next) => {
      const { columns } = instruction;
      if (columns.length === 0) return () => next;
      const { registers } = frame;
      const tree = frame.tree(instruction.cursor);
      const encoding = encodingOf(instruction, frame);
      return () => {
        readColumns(tree, columns, encoding, registers);
        return next;
      };
    },
    // A long header, a huge value, a short record and a damaged one are all left to the handler.
    compile: (instruction, emit) => {
      const { columns } = instruction;
      const fieldCount = (columns.at(-1)?.field ?? -1) + 1;
      if (fieldCount === 0 || fieldCount > MAX_UNROLLED_FIELDS) return emit.callHandler();
      const tree = emit.bind(emit.frame.tree(instruction.cursor));
      const encoding = encodingOf(instruction, emit.frame);
      const reads = columns.map((each) => `${emit.register(each.target)} = ${decodeSource(each, encoding, emit)};`);
      return `read: {
        usual: {
          if (${tree}.needsLoad) ${tree}.load(${fieldCount});
          const b = ${tree}.bytes, start = ${tree}.start;
          let h = start + 1, t = b[start];
          const headerEnd = start + t;
          if (t > 127 || t <= ${fieldCount}) break usual;
          let p = headerEnd, x;
          ${walkSource(columns, emit)}
          if (!(h <= headerEnd && p <= start + ${tree}.size)) break usual;
          ${reads.join('\n')}
          break read;
        }
        ${emit.callHandler()}
      }`;
    },
  },
};
