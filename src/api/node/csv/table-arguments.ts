import { didYouMean, foldCase } from '../../../names.ts';
import { parseStatement } from '../../../parser/parse.ts';
import type { CsvOptions } from './reader.ts';

/** What `USING csv(...)` says. */
export interface TableArguments extends CsvOptions {
  filename?: string;
  data?: string;
  header?: boolean;
  columns?: number;
  schema?: { name: string; type: string }[];
}

function unquote(text: string): string {
  const quote = text[0];
  const quoted = text.length > 1 && (quote === "'" || quote === '"') && text.endsWith(quote);
  return quoted ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

function toFlag(text = 'yes'): boolean {
  if (!/^(?:yes|on|true|1|no|off|false|0)$/i.test(text)) throw new Error(`must be yes or no, not "${text}"`);
  return /^(?:yes|on|true|1)$/i.test(text);
}

function toText(text: string | undefined): string {
  if (text === undefined) throw new Error('needs a value');
  return text;
}

function toCount(text: string | undefined, least: number, most: number): number {
  const count = /^\d+$/.test(toText(text)) ? Number(text) : -1;
  if (count < least || count > most) throw new Error(`must be a whole number from ${least} to ${most}, not "${text}"`);
  return count;
}

function toSeparator(text: string | undefined): string {
  if (!/^[^"\r\n]+$/.test(toText(text))) throw new Error('must be text with no quote or line break');
  return text === '\\t' ? '\t' : toText(text);
}

function toSchema(text: string | undefined): TableArguments['schema'] {
  const statement = parseStatement(toText(text))?.statement;
  if (statement?.kind !== 'createTable') throw new Error('must be a CREATE TABLE statement');
  return statement.columns.map(({ name, type }) => ({ name: name.text, type }));
}

const READERS = new Map<string, (text: string | undefined) => unknown>([
  ['filename', toText],
  ['data', toText],
  ['header', toFlag],
  ['columns', (text) => toCount(text, 1, 2000)],
  ['schema', toSchema],
  ['separator', toSeparator],
  ['encoding', toText],
  ['skip', (text) => toCount(text, 0, 2 ** 31)],
  ['pad', toFlag],
  ['trim', toFlag],
]);

export function parseTableArguments(args: readonly string[]): TableArguments {
  const values = new Map<string, unknown>();
  for (const argument of args) {
    const equals = argument.indexOf('=');
    const name = foldCase((equals < 0 ? argument : argument.slice(0, equals)).trim());
    const read = READERS.get(name);
    if (read === undefined) {
      throw new Error(
        `csv has no option "${name}": ${didYouMean(name, READERS.keys()) ?? `it takes ${[...READERS.keys()].join(', ')}`}`,
      );
    }
    if (values.has(name)) throw new Error(`csv option ${name} is given twice`);
    try {
      values.set(name, read(equals < 0 ? undefined : unquote(argument.slice(equals + 1).trim())));
    } catch (cause) {
      throw new Error(`csv option ${name}: ${(cause as Error).message}`, { cause });
    }
  }
  if (values.has('filename') === values.has('data'))
    throw new Error('csv needs either filename= or data=, and not both');
  return Object.fromEntries(values);
}
