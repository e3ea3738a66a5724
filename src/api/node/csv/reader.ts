// One pass over a file of separated values, as people save them. The CSV table and the shell's `.import` share it.
import { decodeSavedText } from '../saved-text/decode.ts';
import { atLine, type InputContext, InputError } from '../saved-text/input-error.ts';
import { declaredSeparator, detectDialect, sampleRecords } from './dialect.ts';
import { Doubts } from './doubts.ts';
import { columnNames, findHeader, usedWidth } from './header.ts';
import { numberCheck } from './numbers.ts';
import { type CsvRecord, type Dialect, filledCells, isBlankCell, parseRecords } from './records.ts';

export interface CsvOptions {
  encoding?: string;
  separator?: string;
  /** Lines to pass over at the top. Where it is given, no title is looked for. */
  skip?: number;
  /** Fills a short row with NULLs. */
  pad?: boolean;
  /** Drops the spaces around values that are not quoted. */
  trim?: boolean;
}

export interface CsvColumn {
  readonly name: string;
  readonly type: string;
}

export interface CsvRow {
  readonly values: readonly (string | null)[];
  readonly line: number;
}

const SAMPLE_LENGTH = 1 << 15;

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export class CsvReader {
  /** The first records below the skipped lines. */
  readonly sample: readonly CsvRecord[];
  private readonly pieces: Generator<string>;
  private readonly start: string;
  private readonly dialect: Dialect;
  private readonly skip: number;
  private readonly options: CsvOptions;
  private readonly context: InputContext;

  /** The caller must `close` it. */
  constructor(chunks: Iterable<Buffer>, options: CsvOptions, context: InputContext) {
    this.options = options;
    this.context = context;
    this.pieces = decodeSavedText(chunks, context, options.encoding);
    try {
      const { text, complete } = this.readStart();
      this.start = text;
      this.skip = Math.max(options.skip ?? 0, declaredSeparator(text) === undefined ? 0 : 1);
      const separator = options.separator ?? declaredSeparator(text);
      const sample = blankFirstLines(complete, this.skip);
      this.dialect = detectDialect(sample, { separator, trim: options.trim }, context);
      this.sample = sampleRecords(sample, this.dialect, context);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Reads well past the skipped lines. `complete` is the part of it that ends with a whole line. */
  private readStart(): { text: string; complete: string } {
    let text = '';
    let wanted = SAMPLE_LENGTH;
    for (let next = this.pieces.next(); !next.done; next = this.pieces.next()) {
      text += next.value;
      if (text.length < wanted) continue;
      wanted = text.length * 2;
      const complete = text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
      if (blankFirstLines(complete, this.options.skip ?? 0).trim().length * 2 > SAMPLE_LENGTH)
        return { text, complete };
    }
    return { text, complete: text };
  }

  /** The first record that holds anything, or undefined in an empty file. */
  first(): CsvRecord | undefined {
    const first = this.sample.find(filledCells);
    if (first !== undefined) return first;
    // The sample also stops at a fault, which this throws.
    for (const record of this.records()) if (filledCells(record) > 0) return record;
    return undefined;
  }

  /** The record that names the columns. */
  header(): CsvRecord | undefined {
    const first = this.first();
    if (first === undefined || this.options.skip !== undefined) return first;
    const header = findHeader(this.sample, this.context) ?? first;
    if (header !== first) this.noteTitle(header);
    return header;
  }

  noteTitle(header: CsvRecord): void {
    this.context.note(atLine(this.context, header.line, 'taken as the header; the lines above it are left out'));
  }

  names(header: CsvRecord): string[] {
    return columnNames(header, usedWidth(header, this.sample), this.context);
  }

  private records(): Generator<CsvRecord> {
    const { pieces } = this;
    const start = blankFirstLines(this.start, this.skip);
    function* text(): Generator<string> {
      yield start;
      yield* pieces;
    }
    return parseRecords(text(), this.dialect, this.context);
  }

  /** The rows below the line `after`. It passes over empty ones, and refuses one that does not fit the columns. */
  *rows(after: number, columns: readonly CsvColumn[]): Generator<CsvRow> {
    const width = columns.length;
    const checks = columns.map(({ name, type }) => numberCheck(name, type));
    const doubts = new Doubts(columns, this.dialect.separator, this.context);
    for (const record of this.records()) {
      const { cells, line } = record;
      if (line <= after || (cells.every(isBlankCell) && !(width === 1 && record.quotedEmpty))) continue;
      const values = cells.length === width ? cells : this.fit(record, width);
      for (let column = 0; column < width; column++) {
        const problem = checks[column]?.(values[column] ?? '');
        if (problem !== undefined) throw new InputError(this.context, line, problem);
      }
      const row = { values, line };
      doubts.watch(row);
      yield row;
    }
    doubts.tell();
  }

  private fit({ cells, line }: CsvRecord, width: number): (string | null)[] {
    const short = cells.length < width;
    if (short ? this.options.pad : cells.slice(width).every(isBlankCell)) {
      return Array.from({ length: width }, (_, column) => cells[column] ?? null);
    }
    const advice = short
      ? `give ${this.context.option('pad')} to fill short rows with NULL`
      : `a value that holds ${JSON.stringify(this.dialect.separator)} needs quotes around it`;
    throw new InputError(
      this.context,
      line,
      `${plural(cells.length, 'value')} for ${plural(width, 'column')}; ${advice}`,
    );
  }

  close(): void {
    this.pieces.return(undefined);
  }
}

/** Empties lines rather than dropping them, so that the rest keep their numbers. */
function blankFirstLines(text: string, count: number): string {
  const line = /[^\r\n]*(?:\r\n?|\n|$)/y;
  let blanked = 0;
  for (; blanked < count && line.lastIndex < text.length; blanked++) line.test(text);
  return '\n'.repeat(blanked) + text.slice(line.lastIndex);
}
