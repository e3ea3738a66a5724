import { statSync } from 'node:fs';
import { SqliteError } from '../../../index.ts';
import { quoteName } from '../../../names.ts';
import { type CsvOptions, CsvReader } from '../../node/csv/reader.ts';
import { fileChunks } from '../../node/saved-text/bytes.ts';
import { type InputContext, InputError } from '../../node/saved-text/input-error.ts';
import { counted, percent } from '../output/progress.ts';
import { databases, storedColumns } from '../schema-objects.ts';
import type { Shell } from '../shell.ts';
import { type Command, type Invocation, toWholeNumber } from './command.ts';
import { pathOf } from './files.ts';
import { existingTableTarget, type ImportTarget, newTableTarget } from './import-target.ts';
import { resolveEscapes } from './words.ts';

const MISMATCH_CAUSE = ': an INTEGER PRIMARY KEY takes only whole numbers';

function csvOptions({ shell, options }: Invocation): CsvOptions {
  const skip = options.get('skip');
  const given = options.get('separator');
  const inherited = options.has('csv') ? undefined : shell.inputSeparator;
  const separator = given === undefined ? inherited : resolveEscapes(given);
  if (separator === '') throw new Error('the separator cannot be empty');
  if (skip?.startsWith('-')) throw new Error('--skip cannot be negative');
  return {
    separator,
    skip: skip === undefined ? undefined : toWholeNumber(skip, '--skip'),
    encoding: options.get('encoding'),
    pad: options.has('pad'),
    trim: options.has('trim'),
  };
}

/** `temp.t` means the table t in temp, where there is a database of that name. */
function tableOf({ shell, args, options }: Invocation): { schema: string | undefined; table: string } {
  const written = args[1];
  const schemas = ['temp', ...databases(shell.db).map(({ name }) => name)];
  const prefix = options.has('schema') ? undefined : schemas.find((name) => written.startsWith(`${name}.`));
  return { schema: prefix ?? options.get('schema'), table: prefix ? written.slice(prefix.length + 1) : written };
}

class Import {
  private readonly shell: Shell;
  private readonly path: string;
  private readonly context: InputContext;
  private bytesRead = 0;
  private rowCount = 0;

  constructor(shell: Shell, file: string) {
    this.shell = shell;
    this.path = pathOf(file);
    this.context = {
      name: file,
      option: (setting, value) => (value === undefined ? `--${setting}` : `--${setting} ${value}`),
      note: (message) => shell.note(message),
    };
  }

  private *chunks(): Generator<Buffer> {
    const { shell } = this;
    const size = statSync(this.path, { throwIfNoEntry: false })?.size;
    for (const chunk of fileChunks(this.path)) {
      shell.checkInterrupt();
      shell.progress.update(
        () => `Importing: ${counted(this.rowCount, 'row')}${size ? `, ${percent(this.bytesRead, size)}` : ''}`,
      );
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  /** All or nothing. Returns the number of rows. */
  run(schema: string | undefined, table: string, options: CsvOptions): number {
    const { db } = this.shell;
    const name = (schema === undefined ? '' : `${quoteName(schema)}.`) + quoteName(table);
    const reader = new CsvReader(this.chunks(), options, this.context);
    try {
      db.withTransaction(() => {
        const columns = storedColumns(db, table, schema);
        const target =
          columns.length > 0 ? existingTableTarget(reader, columns, this.context) : this.createTable(reader, name);
        this.insertRows(reader, name, target);
      });
      return this.rowCount;
    } finally {
      reader.close();
    }
  }

  private createTable(reader: CsvReader, name: string): ImportTarget {
    const target = newTableTarget(reader, this.context);
    const definitions = target.columns.map((column) => `${quoteName(column.name)} ${column.type}`);
    this.shell.db.execute(`CREATE TABLE ${name}(${definitions.join(', ')})`);
    return target;
  }

  private insertRows(reader: CsvReader, name: string, { columns, after }: ImportTarget): void {
    const names = columns.map((column) => quoteName(column.name));
    const insert = this.shell.db.prepare(`INSERT INTO ${name}(${names}) VALUES(${names.map(() => '?')})`);
    for (const row of reader.rows(after, columns)) {
      try {
        insert.execute(row.values);
      } catch (error) {
        if (!(error instanceof SqliteError) || error.code === 'SQLITE_INTERRUPT') throw error;
        throw new InputError(
          this.context,
          row.line,
          error.message + (error.code === 'SQLITE_MISMATCH' ? MISMATCH_CAUSE : ''),
        );
      }
      this.rowCount++;
    }
  }
}

export const importFile: Command = {
  names: ['import'],
  usage: 'FILE TABLE',
  summary: 'Load a CSV file into a new or existing table',
  options: [
    ['csv', 'Find the separator, whatever .separator says'],
    ['separator TEXT', 'The separator, where it cannot be told'],
    ['encoding NAME', 'The encoding, where it cannot be told'],
    ['skip N', 'Pass over the first N lines'],
    ['pad', 'Fill short rows with NULL'],
    ['trim', 'Drop the spaces around values that are not quoted'],
    ['schema NAME', 'The database that holds the table'],
    ['v', 'Say how many rows were imported, as at a terminal'],
  ],
  run(invocation) {
    const { shell, args, options } = invocation;
    const { schema, table } = tableOf(invocation);
    const count = new Import(shell, args[0]).run(schema, table, csvOptions(invocation));
    shell.progress.clear();
    if (shell.out.isTerminal || options.has('v')) shell.print(`Imported ${counted(count, 'row')} into ${table}.`);
  },
};
