import { MODES, type Mode } from '../output/result.ts';
import { setMode } from '../output/write-result.ts';
import type { Shell } from '../shell.ts';
import { type Command, toSwitch, toWholeNumber } from './command.ts';
import { resolveEscapes } from './words.ts';

function switchCommand(name: keyof Shell['switches'], summary: string): Command {
  return {
    names: [name],
    usage: 'on|off',
    summary,
    run({ shell, args }) {
      shell.switches[name] = toSwitch(args[0]);
    },
  };
}

export function chooseMode(shell: Shell, mode: Mode): void {
  setMode(shell.format, mode);
  shell.isModeChosen = true;
  shell.inputSeparator = mode === 'tabs' ? '\t' : undefined;
}

export function chooseSeparator(shell: Shell, separator: string): void {
  shell.format.separator = shell.inputSeparator = separator;
  // Whoever sets a separator wants to see it, which the terminal's default mode would not show.
  if (!shell.isModeChosen) shell.format.mode = 'list';
}

function findMode(name: string): Mode {
  const fitting = MODES.filter((mode) => mode.startsWith(name) || name === `${mode}s`);
  if (fitting.length !== 1) throw new Error(`unknown mode "${name}": use one of ${MODES.join(' ')}`);
  return fitting[0];
}

export const SETTING_COMMANDS: readonly Command[] = [
  switchCommand('bail', 'Stop a script at its first error'),
  switchCommand('changes', 'Show how many rows each statement changed'),
  switchCommand('echo', 'Show each statement before it runs'),
  switchCommand('eqp', "Show each statement's query plan"),
  switchCommand('timer', 'Show how long each statement took'),
  {
    names: ['headers'],
    usage: 'on|off',
    summary: 'Show column names in list and csv modes',
    run({ shell, args }) {
      shell.format.headers = toSwitch(args[0]);
    },
  },
  {
    names: ['mode'],
    usage: '[MODE] [TABLE]',
    summary: 'Write results as box, csv, json, list...',
    run({ shell, args: [name, table] }) {
      if (name === undefined) shell.print(`current output mode: ${shell.format.mode}`);
      else if (table !== undefined && findMode(name) !== 'insert') throw new Error('only insert mode takes a table');
      else {
        chooseMode(shell, findMode(name));
        shell.format.table = table ?? 'table';
      }
    },
  },
  {
    names: ['nullvalue'],
    usage: 'TEXT',
    summary: 'Write NULL as this text',
    run({ shell, args }) {
      shell.format.nullText = args[0];
    },
  },
  {
    names: ['separator'],
    usage: 'COLUMN [ROW]',
    summary: 'Set the separators, also for .import',
    run({ shell, args }) {
      const [column, row] = args.map(resolveEscapes);
      chooseSeparator(shell, column);
      shell.format.rowSeparator = row ?? shell.format.rowSeparator;
    },
  },
  {
    names: ['width'],
    usage: '[WIDTH...]',
    summary: 'Fix column widths; negative aligns right',
    run({ shell, args }) {
      shell.format.widths = args.map((width) => toWholeNumber(width, 'a width'));
    },
  },
  {
    names: ['print'],
    usage: '[TEXT...]',
    summary: 'Write a line of text',
    run: ({ shell, args }) => shell.out.line(args.join(' ')),
  },
];
