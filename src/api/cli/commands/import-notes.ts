import { affinityOfType } from '../../../storage/value/affinity.ts';
import { isLocalNumber, isPlainNumber } from '../../node/csv/numbers.ts';
import type { CsvRow } from '../../node/csv/reader.ts';
import { atLine, type InputContext } from '../../node/saved-text/input-error.ts';
import type { ColumnDescription } from '../schema-objects.ts';

/** Watches for values that are imported as they stand but may not be what their owner thinks, one note a column. */
export class ImportNotes {
  private readonly context: InputContext;
  private readonly columns: readonly ColumnDescription[];
  private readonly holdsNumbers: readonly boolean[];
  private readonly notes = new Map<number, string>();
  private lastRow: CsvRow | undefined;

  constructor(columns: readonly ColumnDescription[], context: InputContext) {
    this.columns = columns;
    this.context = context;
    this.holdsNumbers = columns.map(({ type }) => ['integer', 'real'].includes(affinityOfType(type)));
  }

  watch(row: CsvRow): void {
    this.lastRow = row;
    for (let column = 0; column < row.values.length; column++) {
      const value = row.values[column];
      const doubt = value ? this.doubtAbout(value, column) : undefined;
      if (doubt === undefined || this.notes.has(column)) continue;
      const quoted = JSON.stringify(value?.slice(0, 40));
      this.notes.set(
        column,
        atLine(this.context, row.line, `${quoted} in column "${this.columns[column].name}" ${doubt}`),
      );
    }
  }

  private doubtAbout(value: string, column: number): string | undefined {
    if (this.holdsNumbers[column]) return isPlainNumber(value) ? undefined : 'is not a number, and is kept as text';
    if (isLocalNumber(value)) {
      return `is kept as text, which arithmetic would count as ${Number.parseFloat(value)}; convert it with replace()`;
    }
    if (value[0] !== ' ' && !value.endsWith(' ')) return undefined;
    return `keeps its spaces; ${this.context.option('trim')} drops those outside quotes`;
  }

  /** Called once the import has succeeded. */
  tell(): void {
    for (const note of this.notes.values()) this.context.note(note);
    const { lastRow } = this;
    if (lastRow?.values.some((value) => /^\s*(?:grand )?totals?:?\s*$/i.test(value ?? ''))) {
      this.context.note(
        atLine(this.context, lastRow.line, 'this looks like a row of totals, and is imported like the rest'),
      );
    }
  }
}
