import { readdirSync } from 'node:fs';
import type { Connection } from '../../../index.ts';
import { foldCase, sameName } from '../../../names.ts';
import { KEYWORDS } from '../../../parser/keywords.ts';
import { COMMANDS } from '../commands/dispatch.ts';
import { pathOf } from '../commands/files.ts';
import { MODES } from '../output/result.ts';
import { nameIfNeeded } from '../output/sql-literal.ts';
import { type SchemaObject, schemaObjects } from '../schema-objects.ts';
import type { Completions } from './messages.ts';

const WORD = /[\w$\u0080-\uffff]+/g;
const LAST_WORD = /(?:([\w$\u0080-\uffff]+)"?\.)?("[^"]*|[\w$\u0080-\uffff]*)$/;

/** Completion is a convenience: a locked database, a broken view or a missing folder only means fewer candidates. */
function orNothing<Item>(list: () => Item[]): Item[] {
  try {
    return list();
  } catch {
    return [];
  }
}

function tablesOf(db: Connection): SchemaObject[] {
  return orNothing(() => schemaObjects(db).filter(({ type }) => type === 'table' || type === 'view'));
}

function columnsOf(db: Connection, tables: readonly SchemaObject[]): string[] {
  return tables.flatMap(({ name, schema }) =>
    orNothing(() => db.pragma('table_xinfo', name, schema)).map((column) => String(column.name)),
  );
}

/** The tables that a word stands for in a statement: as their name, or as the alias after it. */
function tablesCalled(word: string, tables: readonly SchemaObject[], words: readonly string[]): SchemaObject[] {
  const plain = words.filter((other) => !sameName(other, 'as'));
  const names = [word, ...plain.filter((_, i) => sameName(plain[i + 1] ?? '', word))];
  return tables.filter((table) => names.some((name) => sameName(name, table.name)));
}

function sqlCandidates(db: Connection, before: string, statement: string): Completions {
  const inQuotes = before.split('"').length % 2 === 0;
  const [whole = '', qualifier, typed = ''] = LAST_WORD.exec(inQuotes ? before : before.replace(/"(?!\.)/g, ' ')) ?? [];
  const tables = tablesOf(db);
  const words = statement.match(WORD) ?? [];
  const spell = (name: string): string => (inQuotes ? `"${name.replaceAll('"', '""')}"` : nameIfNeeded(name));
  if (qualifier !== undefined) return [columnsOf(db, tablesCalled(qualifier, tables, words)).map(spell), typed];
  const names = tables.map(({ name }) => spell(name));
  if (/\b(?:from|join|into|update|table)\s+$/i.test(before.slice(0, before.length - whole.length)))
    return [names, typed];
  if (typed === '') return [[], typed];
  const keywords = KEYWORDS.map((keyword) => (typed === foldCase(typed) ? foldCase(keyword) : keyword));
  if (statement.trim() === typed) return [keywords, typed];
  const mentioned = tables.filter(({ name }) => foldCase(statement).includes(foldCase(name)));
  return [[...columnsOf(db, mentioned.length > 0 ? mentioned : tables).map(spell), ...names, ...keywords], typed];
}

function pathCandidates(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const entries = orNothing(() => readdirSync(pathOf(folder) || '.', { withFileTypes: true }));
  return entries.map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
}

function commandCandidates(db: Connection, before: string): Completions {
  const [name, ...args] = before.trimStart().split(/\s+/);
  const typed = args.pop();
  if (typed === undefined) return [COMMANDS.map(({ names }) => `.${names[0]}`), name];
  const command = COMMANDS.find(({ names }) => names.some((full) => full.startsWith(name.slice(1))));
  if (typed.startsWith('-')) return [(command?.options ?? []).map(([usage]) => `--${usage.split(' ')[0]}`), typed];
  const slots = command?.usage.replace('[main] ', '').split(' ') ?? [];
  const slot = slots[Math.min(args.filter((arg) => !arg.startsWith('-')).length, slots.length - 1)] ?? '';
  if (slot.includes('FILE')) return [pathCandidates(typed), typed];
  if (slot.includes('MODE')) return [[...MODES], typed];
  if (slot.includes('|')) return [slot.split('|'), typed];
  return [/TABLE|PATTERN/.test(slot) ? tablesOf(db).map((table) => table.name) : [], typed];
}

/** What the word that ends `before` could become. Case is ignored, as SQL ignores it. */
export function complete(db: Connection, before: string, statement: string): Completions {
  const [candidates, typed] = /^\s*\./.test(statement)
    ? commandCandidates(db, before)
    : sqlCandidates(db, before, statement);
  const start = foldCase(typed);
  const fits = (candidate: string): boolean => foldCase(candidate).startsWith(start) && !/\p{Cc}/u.test(candidate);
  return [
    [
      ...new Map(
        candidates
          .filter(fits)
          .reverse()
          .map((word) => [foldCase(word), word]),
      ).values(),
    ].sort(),
    typed,
  ];
}
