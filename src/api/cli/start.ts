import { existsSync } from 'node:fs';
import { fileChunks } from '../node/saved-text/bytes.ts';
import { type Arguments, type Flag, hasFlag } from './arguments.ts';
import { chooseMode, chooseSeparator } from './commands/settings.ts';
import { resolveEscapes } from './commands/words.ts';
import { writeError } from './output/error-report.ts';
import { MODES } from './output/result.ts';
import { ClosedPipe, Sink } from './output/sink.ts';
import { Script } from './script.ts';
import { Exit, Shell } from './shell.ts';

function applyFlag(shell: Shell, { name, value }: Flag): void {
  const { format } = shell;
  const mode = MODES.find((candidate) => candidate === name);
  if (mode) {
    chooseMode(shell, mode);
    // In `sqlite3` only `.mode csv` ends rows with CRLF, and `-csv` does not.
    format.rowSeparator = '\n';
  } else if (name.includes('header')) format.headers = name !== 'noheader';
  else if (name === 'bail' || name === 'echo') shell.switches[name] = true;
  else if (name === 'separator') chooseSeparator(shell, resolveEscapes(value));
  else if (name === 'newline') format.rowSeparator = resolveEscapes(value);
  else if (name === 'nullvalue') format.nullText = value;
}

export function openShell(args: Arguments, signals: Int32Array): Shell {
  const { file } = args;
  if (file !== undefined && /^\s*(?:select|with|create|insert|pragma)\s/i.test(file) && !existsSync(file)) {
    throw new Error('the first argument names the database: to run SQL without a file, put :memory: before it');
  }
  const shell = new Shell(file, hasFlag(args, 'readonly'), signals);
  for (const flag of args.flags) applyFlag(shell, flag);
  return shell;
}

/** Runs SQL or a dot-command that came whole, from the command line. */
export function runArgument(shell: Shell, text: string, kind: 'argument' | 'stream'): void {
  const script = new Script(shell, { kind });
  for (const line of text.split('\n')) script.feed(line);
  script.finish();
}

export function runStartupFlags(shell: Shell, { flags }: Arguments): void {
  for (const { name, value } of flags) {
    if (name === 'init') new Script(shell, { kind: 'stream', file: value }).readAll(fileChunks(value));
    if (name === 'cmd') runArgument(shell, value, 'stream');
  }
}

/** Reports what ended the shell, and returns the exit status if that decides it. */
export function statusAfter(error: unknown): number | undefined {
  if (error instanceof Exit) return error.status;
  if (error instanceof ClosedPipe) return undefined;
  if (!(error instanceof Error)) throw error;
  writeError('Error', error, new Sink(2));
  return 1;
}

/** Closes the shell, which may fail in writing its last output. */
export function closeShell(shell: Shell | undefined): number | undefined {
  try {
    shell?.close();
    return undefined;
  } catch (error) {
    return statusAfter(error);
  }
}
