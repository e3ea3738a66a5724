import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { fileChunks } from '../../node/saved-text/bytes.ts';
import { percent } from '../output/progress.ts';
import { Sink } from '../output/sink.ts';
import { databases } from '../schema-objects.ts';
import type { Shell } from '../shell.ts';
import type { Command } from './command.ts';

/** The path that a command's argument means. */
export function pathOf(argument: string): string {
  if (argument.startsWith('|'))
    throw new Error('the shell runs no other programs: use a file, or a pipe to or from slight');
  return argument.startsWith('~/') ? homedir() + argument.slice(1) : argument;
}

const DATABASE_MARK = 'SQLite format 3\0';

function holdsDatabase(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const descriptor = openSync(path, 'r');
  try {
    const start = Buffer.alloc(DATABASE_MARK.length);
    readSync(descriptor, start);
    return start.toString('latin1') === DATABASE_MARK;
  } finally {
    closeSync(descriptor);
  }
}

function isOpenDatabase(shell: Shell, path: string): boolean {
  const target = statSync(path, { throwIfNoEntry: false });
  return databases(shell.db).some(({ file }) => {
    const open = file ? statSync(file, { throwIfNoEntry: false }) : undefined;
    return open !== undefined && open.ino === target?.ino && open.dev === target.dev;
  });
}

function openOutput(shell: Shell, file = 'stdout'): Sink {
  if (file === 'stdout') return shell.stdout;
  const path = pathOf(file);
  if (isOpenDatabase(shell, path) || holdsDatabase(path)) {
    throw new Error(`"${file}" is a database, which output would destroy`);
  }
  // It may be the file that results go to now.
  shell.out.flush();
  return Sink.toFile(path);
}

export const FILE_COMMANDS: readonly Command[] = [
  {
    names: ['open'],
    usage: '[FILE]',
    summary: 'Close this database and open another',
    options: [['readonly', 'Allow no changes']],
    run: ({ shell, args: [file], options }) => shell.open(file && pathOf(file), options.has('readonly')),
  },
  {
    names: ['read'],
    usage: 'FILE',
    summary: 'Run the SQL and commands in a file',
    options: [['encoding NAME', "The file's encoding, where it cannot be told"]],
    run: ({ args: [file], options, readScript }) => readScript(file, fileChunks(pathOf(file)), options.get('encoding')),
  },
  {
    names: ['output'],
    usage: '[FILE]',
    summary: 'Send results to a file, or back here',
    run: ({ shell, args }) => shell.redirect(openOutput(shell, args[0])),
  },
  {
    names: ['once'],
    usage: 'FILE',
    summary: 'Send the next result to a file',
    run: ({ shell, args }) => shell.redirect(openOutput(shell, args[0]), true),
  },
  {
    names: ['backup', 'save'],
    usage: '[main] FILE',
    summary: 'Copy the database to a file',
    run({ shell, args }) {
      if (args.length > 1 && args[0] !== 'main')
        throw new Error(`only main can be backed up: use VACUUM ${args[0]} INTO 'FILE'`);
      const path = pathOf(args[args.length - 1]);
      if (isOpenDatabase(shell, path)) throw new Error(`"${path}" is open in this shell: back up to another file`);
      shell.db.backup(path, (done, total) => {
        shell.checkInterrupt();
        shell.progress.update(() => `Backing up: ${percent(done, total)}`);
      });
    },
  },
];
