import { SqliteError } from '../../error.ts';
import { didYouMean, quoteName, sameName } from '../../names.ts';
import type { ResultColumnInfo } from '../../planner/plan.ts';
import { toOutput } from '../../vm/runtime/output.ts';
import type { CompileMode } from '../../vm/session/session.ts';
import { describeKind, misuse } from '../misuse.ts';
import { type Field, plainBuilder, type RowBuilder } from './row-builder.ts';

/** The column names of a result, shared by all its rows. */
export class ResultLayout {
  readonly columns: readonly ResultColumnInfo[];
  readonly names: readonly string[];
  readonly compile: CompileMode;
  private positions: Map<string, number> | undefined = undefined;
  private subjects: readonly string[] | undefined = undefined;
  private objectBuilder: RowBuilder<unknown> | undefined = undefined;

  constructor(columns: readonly ResultColumnInfo[], compile: CompileMode) {
    this.columns = columns;
    this.names = Object.freeze(columns.map((column) => column.label));
    this.compile = compile;
  }

  /** Builds a row as an object keyed by column name. */
  get objects(): RowBuilder<unknown> {
    this.objectBuilder ??= plainBuilder(this.fields(true), toOutput, this.compile);
    return this.objectBuilder;
  }

  /** Every column, as a field of an object or of an array. */
  fields(areKeyed: boolean): Field[] {
    return this.names.map((name, column) => this.field(areKeyed ? name : undefined, column));
  }

  field(key: string | undefined, column: number): Field {
    return { key, column, subject: this.subject(column) };
  }

  /** How an error names a column. */
  subject(column: number): string {
    this.subjects ??= this.names.map((name) => `column ${quoteName(name)}`);
    return this.subjects[column];
  }

  /** The first column of that name, ignoring case where none matches exactly; or a position, checked. */
  position(column: number | string): number {
    if (typeof column === 'number') {
      if (column >>> 0 === column && column < this.names.length) return column;
      throw new SqliteError('SQLITE_RANGE', `column index out of range: ${column}`, {
        hint: `columns count from 0, and the result has ${this.names.length}`,
      });
    }
    return this.positions?.get(column) ?? this.findName(column);
  }

  private findName(name: string): number {
    if (typeof name !== 'string') throw misuse(`a column must be a name or a position, not ${describeKind(name)}`);
    const exact = this.names.indexOf(name);
    const position = exact >= 0 ? exact : this.names.findIndex((other) => sameName(other, name));
    if (position < 0) {
      const hint = didYouMean(name, this.names) ?? `the result's columns are ${this.names.map(quoteName).join(', ')}`;
      throw new SqliteError('SQLITE_RANGE', `no such column: ${name}`, { hint });
    }
    this.positions ??= new Map();
    this.positions.set(name, position);
    return position;
  }
}
