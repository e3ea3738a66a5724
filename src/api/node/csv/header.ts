// Finds a file's header below any title, and makes column names of it.
import { foldCase } from '../../../names.ts';
import { atLine, type InputContext, InputError } from '../saved-text/input-error.ts';
import { usualWidth } from './dialect.ts';
import { looksNumeric } from './numbers.ts';
import { type CsvRecord, filledCells, isBlankCell } from './records.ts';

const MOST_TITLE_RECORDS = 20;

/** The header is the first record that is not blank, unless that is clearly a title. */
export function findHeader(records: readonly CsvRecord[], context: InputContext): CsvRecord | undefined {
  const first = records.find(filledCells);
  const { width } = usualWidth(records);
  const isFull = (record: CsvRecord): boolean => record.cells.length === width && filledCells(record) * 2 > width;
  const at = records.slice(0, MOST_TITLE_RECORDS).findIndex(isFull);
  const candidate = records[at];
  if (!first || !candidate || candidate === first || candidate.cells.some(looksNumeric)) return first;

  const below = records.slice(at + 1).filter(isFull);
  const setApart = filledCells(records[at - 1]) === 0;
  const headsNumbers = below.some((record) => record.cells.some(looksNumeric));
  const sparse = records.slice(0, at).every((record) => filledCells(record) * 2 <= width);
  const padded = first.cells.length === width;
  // Such as `name,` or `,value`: a header with a blank name.
  if (padded && width === 2 && !setApart && below.every((record) => !looksNumeric(record.cells[1]))) return first;
  if (below.length === 0 && !setApart) return first;
  if (setApart || (sparse && (headsNumbers || (!padded && width > 2)))) return candidate;
  if (!sparse) return first;
  const skip = (lines: number): string => context.option('skip', String(lines));
  const advice = `give ${skip(candidate.line - 1)} if it is a title, or ${skip(0)} if it is the header`;
  throw new InputError(context, first.line, `this line has fewer values than those below it; ${advice}`);
}

/** Leaves out the blank cells that a separator at the end of every line makes. */
export function usedWidth(first: CsvRecord, records: readonly CsvRecord[]): number {
  const isUnused = (column: number): boolean =>
    records.every((record) => record.line < first.line || isBlankCell(record.cells[column] ?? ''));
  let width = first.cells.length;
  while (width > 1 && isUnused(width - 1)) width--;
  return width;
}

/** A blank name becomes `column3`, by its place, and a repeated one `name_2`. */
export function columnNames(header: CsvRecord, width: number, context: InputContext): string[] {
  const written = header.cells.slice(0, width).map((cell) => cell.trim());
  const reserved = new Set(written.map(foldCase));
  const used = new Set<string>();
  return written.map((text, column) => {
    const stem = text || `column${column + 1}`;
    let name = stem;
    const isTaken = (): boolean => used.has(foldCase(name)) || (name !== text && reserved.has(foldCase(name)));
    for (let n = 2; isTaken(); n++) name = `${stem}_${n}`;
    used.add(foldCase(name));
    if (name !== text) {
      const fault = text ? `repeats the name "${text}"` : 'has no name';
      context.note(atLine(context, header.line, `column ${column + 1} ${fault}, so it is called "${name}"`));
    }
    return name;
  });
}
