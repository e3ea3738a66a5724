import { didYouMean } from '../../../names.ts';
import { Exit, type Shell } from '../shell.ts';
import { type Command, type ScriptReader, toWholeNumber } from './command.ts';
import { dump } from './dump.ts';
import { FILE_COMMANDS } from './files.ts';
import { importFile } from './import.ts';
import { LISTING_COMMANDS } from './listings.ts';
import { SETTING_COMMANDS } from './settings.ts';
import { splitWords } from './words.ts';

function usageOf({ names, usage, options }: Command): string {
  return [`.${names[0]}`, options ? '[OPTIONS]' : '', usage].filter(Boolean).join(' ');
}

const help: Command = {
  names: ['help'],
  usage: '[COMMAND]',
  summary: 'List the commands, or describe one',
  run({ shell, args: [name] }) {
    const commands = name === undefined ? COMMANDS : [findCommand(name.replace(/^\./, ''))];
    const lines = commands.flatMap((command) => [
      [usageOf(command), command.summary],
      ...(name === undefined ? [] : (command.options ?? [])).map(([usage, summary]) => [`  --${usage}`, summary]),
    ]);
    const width = Math.max(...lines.map(([usage]) => usage.length));
    for (const [usage, summary] of lines) shell.print(`${usage.padEnd(width)}  ${summary}`);
    if (name === undefined) shell.print('\nAnything else is SQL, and runs once it ends with a semicolon.');
  },
};

const quit: Command = {
  names: ['quit', 'exit'],
  usage: '[STATUS]',
  summary: 'Leave the shell',
  run({ args: [status] }) {
    throw new Exit(status === undefined ? undefined : toWholeNumber(status, 'the status'));
  },
};

export const COMMANDS: readonly Command[] = [
  ...SETTING_COMMANDS,
  ...LISTING_COMMANDS,
  ...FILE_COMMANDS,
  importFile,
  dump,
  help,
  quit,
].sort((a, b) => a.names[0].localeCompare(b.names[0]));

/** Any start of a name will do where it fits only one command. */
function findCommand(name: string): Command {
  const fitting = COMMANDS.filter(({ names }) => names.some((full) => full.startsWith(name)));
  const command = fitting.find(({ names }) => names.includes(name)) ?? (fitting.length === 1 ? fitting[0] : undefined);
  if (command) return command;
  if (fitting.length > 0)
    throw new Error(`.${name} could be ${fitting.map(({ names }) => `.${names[0]}`).join(' or ')}`);
  const near = didYouMean(
    `.${name}`,
    COMMANDS.flatMap(({ names }) => names.map((full) => `.${full}`)),
  );
  throw new Error(`unknown command .${name}: ${near ?? '.help lists them all'}`);
}

function separateOptions(command: Command, words: string[]): { args: string[]; options: Map<string, string> } {
  const args: string[] = [];
  const options = new Map<string, string>();
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const name = /^--?([a-z][a-z-]*)$/.exec(word)?.[1];
    if (name === undefined || !(command.options || word.startsWith('--')) || command.usage === '[TEXT...]') {
      args.push(word);
      continue;
    }
    const usage = command.options?.find(([option]) => option.split(' ')[0] === name)?.[0];
    if (usage === undefined)
      throw new Error(`.${command.names[0]} has no option ${word}: see .help ${command.names[0]}`);
    const value = usage.includes(' ') ? words.shift() : '';
    if (value === undefined) throw new Error(`${word} needs a value`);
    options.set(name, value);
  }
  return { args, options };
}

export function runCommand(shell: Shell, line: string, readScript: ScriptReader): void {
  // A semicolon at the end is a habit from SQL, unless it is an argument by itself.
  const [name, ...words] = splitWords(line.slice(1).replace(/(?<=[\w'"]);$/, ''));
  const command = findCommand(name);
  const { args, options } = separateOptions(command, words);
  const slots = command.usage.split(' ').filter(Boolean);
  const tooFew = args.length < slots.filter((slot) => !slot.startsWith('[')).length;
  if (tooFew || (args.length > slots.length && !command.usage.includes('...')))
    throw new Error(`usage: ${usageOf(command)}`);
  try {
    command.run({ shell, args, options, readScript });
  } finally {
    shell.progress.clear();
  }
}
