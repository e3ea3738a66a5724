#!/usr/bin/env node
// The `slight` command. The interactive shell also starts this file as its worker.
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { descriptorChunks } from '../node/saved-text/bytes.ts';
import { type Arguments, hasFlag, parseArguments, USAGE } from './arguments.ts';
import { Prompt } from './interactive/prompt.ts';
import { serve } from './interactive/worker.ts';
import { Script } from './script.ts';
import { createSignals, type Shell, Signal } from './shell.ts';
import { closeShell, openShell, runArgument, runStartupFlags, statusAfter } from './start.ts';
import { runTour } from './tour.ts';
import { describeVersion } from './version.ts';

function runBatch(args: Arguments, signals: Int32Array): number {
  let shell: Shell | undefined;
  let status: number | undefined;
  try {
    shell = openShell(args, signals);
    runStartupFlags(shell, args);
    if (hasFlag(args, 'tour')) runTour(shell);
    else if (args.statements.length === 0) new Script(shell, { kind: 'stream' }).readAll(descriptorChunks(0));
    else for (const text of args.statements) runArgument(shell, text, 'argument');
  } catch (error) {
    status = statusAfter(error);
  }
  return closeShell(shell) ?? status ?? (shell?.hasFailed ? 1 : 0);
}

function main(args: Arguments): void {
  if (hasFlag(args, 'help')) console.log(USAGE);
  else if (hasFlag(args, 'version')) console.log(describeVersion());
  else run(args);
}

function run(args: Arguments): void {
  if (hasFlag(args, 'tour') && args.file !== undefined) throw new Error('the tour has its own data, and takes no file');
  const signals = createSignals();
  if (isatty(1)) signals[Signal.terminalWidth] = process.stdout.columns || 80;
  const interactive = isatty(0) && args.statements.length === 0 && !hasFlag(args, 'batch') && !hasFlag(args, 'tour');
  if (interactive) new Prompt(new URL(import.meta.url), { args, signals });
  else process.exitCode = runBatch(args, signals);
}

try {
  if (isMainThread) main(parseArguments(process.argv.slice(2)));
  else serve();
} catch (error) {
  process.exitCode = statusAfter(error);
}
