import { affinityOfType } from '../../../storage/value/affinity.ts';
import { atLine, type InputContext } from '../saved-text/input-error.ts';
import { isLocalNumber, isPlainNumber } from './numbers.ts';
import type { CsvColumn, CsvRow } from './reader.ts';

function kindOf(declaredType: string): 'number' | 'date' | 'text' {
  if (/^(?:date|time)/i.test(declaredType)) return 'date';
  return ['integer', 'real'].includes(affinityOfType(declaredType)) ? 'number' : 'text';
}

/** No numbers, and some text above a number. */
function looksLikeUnits({ values }: CsvRow, below: CsvRow): boolean {
  const isNumber = (value: string | null): boolean => isPlainNumber(value ?? '');
  return !values.some(isNumber) && values.some((value, column) => value && isNumber(below.values[column]));
}

/** Watches for values that are read as they stand but may not be what their owner thinks, one note a column. */
export class Doubts {
  private readonly context: InputContext;
  private readonly columns: readonly CsvColumn[];
  private readonly kinds: readonly ('number' | 'date' | 'text')[];
  private readonly notes = new Map<number, string>();
  private readonly separator: string;
  private readonly firstRows: CsvRow[] = [];
  private lastRow: CsvRow | undefined;

  constructor(columns: readonly CsvColumn[], separator: string, context: InputContext) {
    this.separator = separator;
    this.columns = columns;
    this.context = context;
    this.kinds = columns.map(({ type }) => kindOf(type));
  }

  watch(row: CsvRow): void {
    this.lastRow = row;
    if (this.firstRows.length < 2) this.firstRows.push(row);
    for (let column = 0; column < row.values.length; column++) {
      const value = row.values[column];
      const doubt = value && !this.notes.has(column) ? this.doubtAbout(value, column) : undefined;
      if (doubt === undefined) continue;
      const quoted = JSON.stringify(value?.slice(0, 40));
      this.notes.set(
        column,
        atLine(this.context, row.line, `${quoted} in column "${this.columns[column].name}" ${doubt}`),
      );
    }
  }

  private doubtAbout(value: string, column: number): string | undefined {
    if (this.kinds[column] === 'date') {
      return /^(?:\d{4}-\d\d-\d\d|\d\d:\d\d)/.test(value) ? undefined : 'is not an ISO 8601 date, and is not converted';
    }
    if (this.kinds[column] === 'number') {
      if (!isPlainNumber(value)) return 'is not a number, and is kept as text';
      // Spreadsheets save with semicolons in countries where a point stands between thousands.
      const mayBeThousands = this.separator === ';' && /^-?[1-9]\d{0,2}\.\d{3}$/.test(value);
      return mayBeThousands ? 'is read with a decimal point, not a thousands separator' : undefined;
    }
    if (isLocalNumber(value)) {
      return `is kept as text, which arithmetic would count as ${Number.parseFloat(value)}; convert it with replace()`;
    }
    if (value[0] !== ' ' && !value.endsWith(' ')) return undefined;
    return `keeps its spaces; ${this.context.option('trim')} drops those outside quotes`;
  }

  /** Called once every row has been read. */
  tell(): void {
    for (const note of this.notes.values()) this.context.note(note);
    const { lastRow } = this;
    const [first, second] = this.firstRows;
    if (second && looksLikeUnits(first, second)) {
      this.context.note(atLine(this.context, first.line, 'this looks like a row of units, and is read like the rest'));
    }
    if (lastRow?.values.some((value) => /^\s*(?:grand )?totals?:?\s*$/i.test(value ?? ''))) {
      this.context.note(
        atLine(this.context, lastRow.line, 'this looks like a row of totals, and is read like the rest'),
      );
    }
  }
}
