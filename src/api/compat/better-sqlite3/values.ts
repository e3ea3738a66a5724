// Values and rows as better-sqlite3 gives and takes them.
import { HostBuffer } from '../../../storage/value/bytes.ts';
import { isInteger, type Value, WholeReal } from '../../../storage/value/value.ts';
import type { BuilderFor } from '../../engine/prepared-statement.ts';
import { plainBuilder } from '../../rows/row-builder.ts';
import { driverValue } from '../driver-values.ts';
import type { Conversions } from '../positional-functions.ts';
import { rowFormat } from '../row-formats.ts';

export type RowMode = 'flat' | 'pluck' | 'raw' | 'expand';

/** Rounds an INTEGER past 2^53, as that driver does. */
function withNumbers(value: Value): unknown {
  if (typeof value === 'number' || value === null) return value;
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof WholeReal) return value.value;
  return HostBuffer?.from(value) ?? value.slice();
}

function withBigInts(value: Value): unknown {
  return isInteger(value) ? BigInt(value) : withNumbers(value);
}

/** `source` starts an error's message, as in 'User-defined function f() returned'. */
export function conversionsFor(source: string, safeIntegers: boolean): Conversions {
  return {
    toArgument: safeIntegers ? withBigInts : withNumbers,
    fromResult(result, maxLength) {
      const value = driverValue(result ?? null, maxLength);
      if (value !== undefined) return value;
      if (typeof result === 'bigint') throw new RangeError(`${source} a bigint that was too big`);
      throw new TypeError(`${source} an invalid value`);
    },
  };
}

function formatsWith(convert: (value: Value) => unknown): Record<RowMode, BuilderFor<unknown>> {
  const plucker = { read: (row: readonly Value[]) => convert(row[0]) };
  return {
    flat: rowFormat((layout) => plainBuilder(layout.fields(true), convert, layout.compile)),
    raw: rowFormat((layout) => plainBuilder(layout.fields(false), convert, layout.compile)),
    pluck: () => plucker,
    expand: rowFormat((layout) => {
      const tableOf = (column: number) => layout.columns[column].origin?.table ?? '$';
      const fields = layout.fields(true);
      const parts = [...new Set(fields.map(({ column }) => tableOf(column)))].map((table) => {
        const own = fields.filter(({ column }) => tableOf(column) === table);
        return { table, builder: plainBuilder(own, convert, layout.compile) };
      });
      return { read: (row) => Object.fromEntries(parts.map(({ table, builder }) => [table, builder.read(row)])) };
    }),
  };
}

const NUMBER_FORMATS = formatsWith(withNumbers);
const BIGINT_FORMATS = formatsWith(withBigInts);

export function formatOf(mode: RowMode, safeIntegers: boolean): BuilderFor<unknown> {
  return (safeIntegers ? BIGINT_FORMATS : NUMBER_FORMATS)[mode];
}
