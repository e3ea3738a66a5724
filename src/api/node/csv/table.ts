import { resolve } from 'node:path';
import type { Module, VirtualTable } from '../../modules/types.ts';
import { fileChunks } from '../saved-text/bytes.ts';
import { type InputContext, InputError } from '../saved-text/input-error.ts';
import { usedWidth } from './header.ts';
import { type CsvColumn, CsvReader } from './reader.ts';
import { parseTableArguments, type TableArguments } from './table-arguments.ts';

/** What the top of the file says. */
interface Layout {
  /** The rows start below this line. */
  readonly after: number;
  readonly names: readonly string[];
}

/** Reads the file afresh for each scan, and holds only a chunk of it at a time. */
class CsvTable implements VirtualTable {
  readonly columns: readonly CsvColumn[];
  private readonly args: TableArguments;
  private readonly path: string | undefined;
  private readonly context: InputContext;
  private readonly names: readonly string[];

  constructor(args: TableArguments, note: InputContext['note']) {
    const noted = new Set<string>();
    this.args = args;
    this.path = args.filename === undefined ? undefined : resolve(args.filename);
    this.context = {
      name: args.filename ?? 'data',
      option: (setting, value = 'yes') => `${setting}=${value}`,
      note: (message) => {
        if (!noted.has(message)) note(message);
        noted.add(message);
      },
    };
    const reader = this.open();
    try {
      this.names = this.layout(reader).names;
    } finally {
      reader.close();
    }
    this.columns = this.declaredColumns();
  }

  private open(): CsvReader {
    const chunks = this.path === undefined ? [Buffer.from(this.args.data ?? '')] : fileChunks(this.path);
    return new CsvReader(chunks, this.args, this.context);
  }

  private layout(reader: CsvReader): Layout {
    const first = this.args.header ? reader.header() : reader.first();
    if (first === undefined) return { after: 0, names: [] };
    if (this.args.header) return { after: first.line, names: reader.names(first) };
    return { after: 0, names: Array.from({ length: usedWidth(first, reader.sample) }, (_, column) => `c${column}`) };
  }

  private declaredColumns(): readonly CsvColumn[] {
    const { schema, columns: count = schema?.length ?? this.names.length } = this.args;
    if (schema && schema.length !== count) throw new Error(`csv has columns=${count} but a schema of ${schema.length}`);
    if (count === 0)
      throw new InputError(this.context, 1, 'there is nothing to take the columns from; give columns= or schema=');
    return (
      schema ??
      Array.from({ length: count }, (_, column) => ({ name: this.names[column] ?? `c${column}`, type: 'TEXT' }))
    );
  }

  *rows(): Generator<readonly (string | null)[]> {
    const reader = this.open();
    try {
      const { after, names } = this.layout(reader);
      this.checkHeader(after, names);
      // With `columns=`, the table is the first columns of the file, and NULL in any that the file lacks.
      const { length } = this.columns;
      const width = this.args.columns === undefined ? length : names.length;
      const columns = Array.from({ length: width }, (_, i) => this.columns[i] ?? { name: names[i], type: 'TEXT' });
      for (const { values } of reader.rows(after, columns)) {
        yield width === length ? values : Array.from({ length }, (_, column) => values[column] ?? null);
      }
    } finally {
      reader.close();
    }
  }

  /** A file saved again with its columns moved would put values under the wrong names. */
  private checkHeader(line: number, names: readonly string[]): void {
    if (!this.args.header || this.names.length === 0 || names.length === 0) return;
    if (names.length === this.names.length && names.every((name, column) => name === this.names[column])) return;
    throw new InputError(
      this.context,
      line,
      'the header has changed since the table was opened; drop the table and create it again',
    );
  }
}

/** `note` hears of each choice that the reader makes about a file, once for each table. */
export function csvModule(note: InputContext['note']): Module {
  // A database from elsewhere must not be able to read files through a view or a trigger.
  return { directOnly: true, connect: (args) => new CsvTable(parseTableArguments(args), note) };
}
