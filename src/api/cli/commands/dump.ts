import { quoteName } from '../../../names.ts';
import { counted } from '../output/progress.ts';
import { exactLiteral, nameIfNeeded } from '../output/sql-literal.ts';
import { isInternal, type SchemaObject, schemaObjects, storedColumns, terminated } from '../schema-objects.ts';
import type { Shell } from '../shell.ts';
import type { Command } from './command.ts';

function isVirtual({ sql }: SchemaObject): boolean {
  return /^CREATE VIRTUAL TABLE/i.test(sql ?? '');
}

/** Writes the main database as a script that `sqlite3` and this shell can both load. */
class Dump {
  private readonly shell: Shell;
  private rowCount = 0;

  constructor(shell: Shell) {
    this.shell = shell;
  }

  everything(objects: readonly SchemaObject[]): void {
    const { shell } = this;
    const hasVirtual = objects.some(isVirtual);
    shell.print('PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;');
    if (hasVirtual) shell.print('PRAGMA writable_schema=ON;');
    for (const table of tablesOf(objects)) {
      this.definition(table);
      this.rows(table);
    }
    // Triggers come after the rows, so that loading fires none.
    for (const { type, sql } of objects) if (type !== 'table' && sql !== null) shell.print(terminated(sql));
    if (hasVirtual) shell.print('PRAGMA writable_schema=RESET;');
    shell.print('COMMIT;');
  }

  private definition(table: SchemaObject): void {
    const { name, sql } = table;
    if (name === 'sqlite_sequence') this.shell.print('DELETE FROM sqlite_sequence;');
    else if (name === 'sqlite_stat1') this.shell.print('ANALYZE sqlite_schema;');
    else if (!isVirtual(table)) this.shell.print(terminated(sql ?? ''));
    else {
      // CREATE VIRTUAL TABLE would need the module, and would make the module's own tables a second time.
      const values = ['table', name, name, 0, sql].map(exactLiteral).join(',');
      this.shell.print(`INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES(${values});`);
    }
  }

  rows(table: SchemaObject): void {
    if (isVirtual(table)) return;
    const { shell } = this;
    const columns = storedColumns(shell.db, table.name, 'main').map(({ name }) => quoteName(name));
    const start = `INSERT INTO ${nameIfNeeded(table.name)} VALUES(`;
    for (const row of shell.rows(
      shell.db.prepare(`SELECT ${columns} FROM main.${quoteName(table.name)} NOT INDEXED`),
    )) {
      shell.print(`${start}${row.map(exactLiteral).join(',')});`);
      this.rowCount++;
      if (!shell.out.isTerminal) shell.progress.update(() => `Dumping: ${counted(this.rowCount, 'row')}`);
    }
  }
}

/** SQLite's own tables come last: `sqlite_sequence` exists only once a table that needs it does. */
function tablesOf(objects: readonly SchemaObject[]): SchemaObject[] {
  const tables = objects.filter(({ type }) => type === 'table');
  const hasSequence = tables.some(({ sql }) => /\bAUTOINCREMENT\b/i.test(sql ?? ''));
  const kept = tables.filter(({ name }) => name === 'sqlite_stat1' || (name === 'sqlite_sequence' && hasSequence));
  return [...tables.filter((table) => !isInternal(table)), ...kept];
}

function chosenObjects(shell: Shell, patterns: readonly string[]): SchemaObject[] {
  const all = schemaObjects(shell.db, '%', ['main']);
  const names = new Set(
    patterns.flatMap((pattern) => {
      const matches = schemaObjects(shell.db, pattern, ['main']);
      if (matches.length === 0) throw new Error(`nothing in the database matches "${pattern}"`);
      return matches.map(({ name }) => name);
    }),
  );
  // A virtual table keeps its content in tables whose names start with its own.
  const owners = all.filter((object) => isVirtual(object) && names.has(object.name)).map(({ name }) => `${name}_`);
  const isChosen = ({ name }: SchemaObject): boolean =>
    names.has(name) || owners.some((owner) => name.startsWith(owner));
  return patterns.length === 0 ? all : all.filter(isChosen);
}

export const dump: Command = {
  names: ['dump'],
  usage: '[PATTERN...]',
  summary: 'Write the database, or some tables, as SQL',
  options: [
    ['data-only', 'Write only the INSERT statements'],
    ['nosys', "Leave out SQLite's own tables"],
  ],
  run({ shell, args, options }) {
    // One transaction gives one moment's content, whatever others commit meanwhile.
    shell.db.withTransaction(() => {
      const objects = chosenObjects(shell, args).filter((object) => !(options.has('nosys') && isInternal(object)));
      const writer = new Dump(shell);
      if (options.has('data-only')) for (const table of tablesOf(objects)) writer.rows(table);
      else writer.everything(objects);
    }, 'deferred');
  },
};
