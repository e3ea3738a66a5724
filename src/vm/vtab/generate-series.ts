// generate_series(start, stop, step).
import { sqlError } from '../../error.ts';
import { toDouble, toInteger } from '../../storage/value/convert.ts';
import { type Integer, isInteger, MAX_INT64, MIN_INT64, makeInteger, type Value } from '../../storage/value/value.ts';
import { numericArgument } from '../functions/declare.ts';
import { findArguments } from './arguments.ts';
import type { ConstraintOperator, ScanPlan, ScanRequest, VirtualCursor, VirtualTableModule } from './module.ts';

const COLUMNS = [
  { name: 'value' },
  { name: 'start', hidden: true },
  { name: 'stop', hidden: true },
  { name: 'step', hidden: true },
];
const DEFAULT_STOP = 0xffffffffn;

interface Series {
  readonly start: bigint;
  readonly stop: bigint;
  readonly step: bigint;
}

/** Inclusive. */
interface Range {
  low: bigint;
  high: bigint;
}

class SeriesCursor implements VirtualCursor {
  private readonly series: Series;
  private readonly step: Integer;
  private value: Integer;
  private left: number;
  private hasStarted = false;

  constructor(series: Series, first: bigint, step: bigint, count: bigint) {
    this.series = series;
    this.step = makeInteger(step);
    this.value = makeInteger(first);
    this.left = Number(count);
  }

  next(): boolean {
    if (this.left-- <= 0) return false;
    const { value, step } = this;
    if (!this.hasStarted) this.hasStarted = true;
    else if (typeof value === 'number' && typeof step === 'number' && Number.isSafeInteger(value + step))
      this.value = value + step;
    else this.value = makeInteger(BigInt(value) + BigInt(step));
    return true;
  }

  column(index: number): Value {
    if (index === 0) return this.value;
    return makeInteger(index === 1 ? this.series.start : index === 2 ? this.series.stop : this.series.step);
  }

  rowid(): Integer {
    return this.value;
  }

  close(): void {}
}

/** Never drops a value that passes the comparison. The planner checks each row again. */
function narrow(range: Range, operator: ConstraintOperator, bound: Value): void {
  const number = numericArgument(bound);
  if (bound === null) range.high = range.low - 1n;
  if (number === undefined) return;
  const whole = BigInt(isInteger(number) ? number : toInteger(Math.floor(toDouble(number))));
  if (operator[0] !== '<' && whole > range.low) range.low = whole;
  if (operator[0] !== '>' && whole < range.high) range.high = whole;
}

/** The terms of the series that lie in the range. */
function openSeries(series: Series, range: Range, order: 'ascending' | 'descending' | undefined): SeriesCursor {
  const { start, stop, step } = series;
  const sign = step < 0n ? -1n : 1n;
  const distance = (value: bigint): bigint => (value - start) * sign;
  const [near, far] = (step < 0n ? [range.high, range.low] : [range.low, range.high]).map(distance);
  const reach = far < distance(stop) ? far : distance(stop);
  const firstTerm = near > 0n ? (near + step * sign - 1n) / (step * sign) : 0n;
  const lastTerm = reach < 0n ? -1n : reach / (step * sign);
  const isReversed = order === (step < 0n ? 'ascending' : 'descending');
  const first = start + (isReversed ? lastTerm : firstTerm) * step;
  return new SeriesCursor(series, first, isReversed ? -step : step, lastTerm - firstTerm + 1n);
}

function plan(request: ScanRequest): ScanPlan | undefined {
  const positions = findArguments(request, [1, 2, 3]);
  if (positions === undefined) return undefined;
  const { constraints, orderBy } = request;
  const given = positions.filter((position) => position >= 0);
  const bounds = constraints.flatMap(({ column, usable }, position) => (column <= 0 && usable ? [position] : []));
  if (positions[0] < 0 && !bounds.some((position) => constraints[position].operator[0] !== '<')) {
    if (constraints.some(({ column, usable }) => column <= 0 && !usable)) return undefined;
    throw sqlError('first argument to "generate_series()" missing or unusable');
  }
  const uses = [...given, ...bounds];
  const order = orderBy[0]?.column <= 0 ? (orderBy[0].descending ? 'descending' : 'ascending') : undefined;
  const open = (values: readonly Value[]): VirtualCursor => {
    const range = { low: MIN_INT64, high: MAX_INT64 };
    for (const position of bounds) narrow(range, constraints[position].operator, values[uses.indexOf(position)]);
    const [start, stop, step] = positions.map((position) =>
      position < 0 ? undefined : values[uses.indexOf(position)],
    );
    if (start === null || stop === null || step === null) range.high = range.low - 1n;
    const read = (value: Value | undefined, otherwise: bigint) =>
      value == null ? otherwise : BigInt(toInteger(value));
    const defaultStop = bounds.length > 0 && step === undefined ? MAX_INT64 : DEFAULT_STOP;
    return openSeries(
      { start: read(start, MIN_INT64), stop: read(stop, defaultStop), step: read(step, 1n) || 1n },
      range,
      order,
    );
  };
  const isLookup = bounds.some((position) => constraints[position].operator === '=');
  const estimatedRows = isLookup ? 1 : positions[1] >= 0 || bounds.length > 0 ? 1000 : 2 ** 31;
  return { uses, enforces: given, isOrdered: order !== undefined, estimatedRows, open };
}

export const generateSeriesModule: VirtualTableModule = {
  isEponymous: true,
  isCreatable: false,
  innocuous: true,
  connect: () => ({ columns: COLUMNS, plan }),
};
