import { didYouMean } from '../../names.ts';
import { MODES } from './output/result.ts';

export const USAGE = `Usage: slight [OPTIONS] [FILE] [SQL...]

Opens the SQLite database in FILE, or one in memory. Runs each SQL argument or
dot-command in turn; with none, reads them from the keyboard or from a pipe.

  -box -column -csv -json -line -list -markdown -quote -table -tabs
                    how to write results (box at a terminal, list in a pipe)
  -header           write column names (-noheader: do not)
  -separator TEXT   what goes between values
  -newline TEXT     what goes between rows
  -nullvalue TEXT   how to write NULL
  -readonly         allow no changes
  -bail             stop at the first error
  -echo             show each statement before it runs
  -cmd COMMAND      run this first
  -init FILE        run this script first
  -batch            do not prompt, even at a terminal
  --tour            take a short tour on built-in data
  --version         show the version
  --help            show this page

In the shell, .help lists the dot-commands.`;

const PLAIN_FLAGS = [
  'header',
  'headers',
  'noheader',
  'readonly',
  'bail',
  'echo',
  'batch',
  'tour',
  'version',
  'help',
  ...MODES.filter((mode) => mode !== 'insert'),
];
const VALUE_FLAGS = ['separator', 'newline', 'nullvalue', 'cmd', 'init'];

export interface Flag {
  /** Without dashes. */
  readonly name: string;
  readonly value: string;
}

/** Plain data, so that it can be sent to a worker. */
export interface Arguments {
  readonly file: string | undefined;
  readonly statements: readonly string[];
  /** In the order given, since a later one overrides an earlier one. */
  readonly flags: readonly Flag[];
}

export function hasFlag({ flags }: Arguments, name: string): boolean {
  return flags.some((flag) => flag.name === name);
}

/** As in `sqlite3`, a flag takes one dash or two, and may stand anywhere before a lone `--`. */
export function parseArguments(argv: readonly string[]): Arguments {
  const rest = [...argv];
  const positional: string[] = [];
  const flags: Flag[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const name = word === '-h' ? 'help' : /^--?([a-z]\S*)$/i.exec(word)?.[1];
    if (word === '--') positional.push(...rest.splice(0));
    else if (name === undefined) positional.push(word);
    else if (PLAIN_FLAGS.includes(name)) flags.push({ name, value: '' });
    else if (VALUE_FLAGS.includes(name)) flags.push({ name, value: flagValue(word, rest.shift()) });
    else {
      const near = didYouMean(
        `-${name}`,
        [...PLAIN_FLAGS, ...VALUE_FLAGS].map((flag) => `-${flag}`),
      );
      throw new Error(`unknown option ${word}: ${near ?? 'slight --help lists them all'}`);
    }
  }
  return { file: positional[0], statements: positional.slice(1), flags };
}

function flagValue(flag: string, value: string | undefined): string {
  if (value === undefined) throw new Error(`${flag} needs a value`);
  return value;
}
