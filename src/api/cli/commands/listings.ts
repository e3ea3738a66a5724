import { displayWidth, pad } from '../output/display-text.ts';
import { databases, isInternal, type SchemaObject, schemaObjects, terminated } from '../schema-objects.ts';
import type { Shell } from '../shell.ts';
import type { Command } from './command.ts';

const PAGE_WIDTH = 80;

/** Sorted, and down the columns as `ls` does it. */
function printNames(shell: Shell, objects: readonly SchemaObject[]): void {
  const names = objects.map(({ schema, name }) => (schema === 'main' ? name : `${schema}.${name}`)).sort();
  const width = names.reduce((most, name) => Math.max(most, displayWidth(name)), 0);
  const across = Math.max(1, Math.floor(Math.min(PAGE_WIDTH, shell.destination.width) / (width + 2)));
  const down = Math.ceil(names.length / across);
  for (let row = 0; row < down; row++) {
    shell.print(
      names
        .filter((_, i) => i % down === row)
        .map((name) => pad(name, width, 'left'))
        .join('  '),
    );
  }
}

export const LISTING_COMMANDS: readonly Command[] = [
  {
    names: ['tables'],
    usage: '[PATTERN]',
    summary: 'List the tables and views',
    run({ shell, args }) {
      const isListed = (object: SchemaObject): boolean =>
        (object.type === 'table' || object.type === 'view') && !isInternal(object);
      printNames(shell, schemaObjects(shell.db, args[0]).filter(isListed));
    },
  },
  {
    names: ['indexes', 'indices'],
    usage: '[TABLE]',
    summary: 'List the indexes',
    run: ({ shell, args }) =>
      printNames(
        shell,
        schemaObjects(shell.db, args[0]).filter(({ type }) => type === 'index'),
      ),
  },
  {
    names: ['schema'],
    usage: '[PATTERN]',
    summary: 'Show the CREATE statements',
    options: [['nosys', "Leave out SQLite's own tables"]],
    run({ shell, args, options }) {
      for (const object of schemaObjects(shell.db, args[0])) {
        if (object.sql !== null && !(options.has('nosys') && isInternal(object)))
          shell.print(terminated(object.sql.replaceAll('\r\n', '\n')));
      }
    },
  },
  {
    names: ['databases'],
    usage: '',
    summary: 'List the open databases and their files',
    run({ shell }) {
      for (const { name, file } of databases(shell.db)) {
        shell.print(`${name}: ${file || '""'} ${shell.isReadOnly && name !== 'temp' ? 'r/o' : 'r/w'}`);
      }
    },
  },
];
