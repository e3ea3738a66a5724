// Works out a file's separator from its first lines.
import { type InputContext, InputError } from '../saved-text/input-error.ts';
import { type CsvRecord, type Dialect, filledCells, parseRecords } from './records.ts';

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_RECORDS = 200;

/** The first records, from one that is not blank up to any fault: reading the whole file will report that. */
export function sampleRecords(sample: string, dialect: Dialect, context: InputContext): CsvRecord[] {
  const records: CsvRecord[] = [];
  try {
    for (const record of parseRecords([sample], dialect, context)) {
      if (records.length === 0 && filledCells(record) === 0) continue;
      if (records.push(record) === SAMPLE_RECORDS) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return records;
}

/** The commonest number of cells above one, and how many records have it. */
export function usualWidth(records: readonly CsvRecord[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  let usual = { width: 1, count: 0 };
  for (const record of records) {
    const width = record.cells.length;
    if (width === 1 || filledCells(record) === 0) continue;
    const count = (counts.get(width) ?? 0) + 1;
    counts.set(width, count);
    if (count >= usual.count) usual = { width, count };
  }
  return usual;
}

/** The separator that splits the most lines into equal numbers of cells. */
function detectSeparator(sample: string, context: InputContext): string {
  const candidates = SEPARATORS.filter((separator) => sample.includes(separator))
    .map((separator) => {
      const records = sampleRecords(sample, { separator, trim: 'start' }, context).filter(filledCells);
      const { count } = usualWidth(records);
      // A mark that the first line lacks, and most others too, is part of some values.
      const plausible = records[0]?.cells.length > 1 || count * 2 > records.length;
      return { separator, count: plausible ? count : 0 };
    })
    .filter(({ count }) => count > 0);
  const most = Math.max(...candidates.map(({ count }) => count));
  const best = candidates.filter(({ count }) => count === most).map(({ separator }) => separator);
  if (best.includes('\t')) return '\t';
  if (best.length <= 1) return best[0] ?? ',';
  const marks = best.map((separator) => `"${separator}"`).join(' or ');
  throw new InputError(
    context,
    1,
    `the separator could be ${marks}; give ${context.option('separator', `'${best[1]}'`)}`,
  );
}

/** True where every separator has a space after it, as in `a, b, c`. */
function spacedOut(sample: string, separator: string, context: InputContext): boolean {
  const [first] = sampleRecords(sample, { separator, trim: 'none' }, context).filter(({ cells }) => cells.length > 1);
  return first?.cells.slice(1).every((cell) => cell.startsWith(' ')) ?? false;
}

/** Excel reads a first line of `sep=;` as the separator. */
export function declaredSeparator(sample: string): string | undefined {
  return /^"?sep=([^\r\n"])"?[\r\n]/i.exec(sample)?.[1];
}

export function detectDialect(
  sample: string,
  given: { separator?: string; trim?: boolean },
  context: InputContext,
): Dialect {
  const separator = given.separator ?? declaredSeparator(sample) ?? detectSeparator(sample, context);
  if (given.trim) return { separator, trim: 'both' };
  return { separator, trim: spacedOut(sample, separator, context) ? 'start' : 'none' };
}
