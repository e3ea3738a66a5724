// What a pragma is, and how its argument is read.
import { foldCase } from '../../../names.ts';
import type { StoredSchema } from '../../../planner/catalog/stored-schema.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { Database } from '../../../vm/session/database.ts';
import type { Command } from '../command-plan.ts';
import type { CommandHost } from '../host.ts';

export interface PragmaRequest {
  readonly host: CommandHost;
  /** The schema that the statement names, or else main. */
  readonly schema: StoredSchema;
  readonly database: Database;
  /** Undefined where the statement names no schema. */
  readonly schemaName: string | undefined;
  readonly value: string | undefined;
  /** The value was written in quotes, and so is not a number even if it spells one. */
  readonly isQuoted: boolean;
}

export interface PragmaDefinition {
  /** One column with the pragma's own name, unless given. */
  readonly columns?: readonly string[];
  /** With an argument, it returns no columns. */
  readonly isSilentWhenSet?: boolean;
  /** The hidden columns of its table-valued function. Undefined where it has none, as it is run for its effect. */
  readonly parameters?: readonly ('arg' | 'schema')[];
  prepare(request: PragmaRequest): Omit<Command, 'columns'>;
}

export type PragmaEntries = readonly (readonly [string, PragmaDefinition])[];

interface Setting extends Omit<PragmaDefinition, 'prepare'> {
  get(request: PragmaRequest): Value;
  /** Absent where the value cannot be changed. */
  set?(request: PragmaRequest, value: string): void;
}

/** A pragma that reports one value and, given an argument, sets it first. */
export function setting({ get, set, ...traits }: Setting): PragmaDefinition {
  return {
    parameters: [],
    ...traits,
    prepare: (request) => ({
      run() {
        if (request.value !== undefined) set?.(request, request.value);
        return request.value !== undefined && traits.isSilentWhenSet ? [] : [[get(request)]];
      },
    }),
  };
}

/** The databases that a pragma sets: the one that it names, or else all that are open. */
export function targetDatabases({ host, database, schemaName }: PragmaRequest): readonly Database[] {
  return schemaName === undefined ? host.session.databases.filter((each) => each.isOpen) : [database];
}

/** The whole number that the text starts with, in decimal or hexadecimal. */
export function leadingInteger(text: string): number | undefined {
  const digits = /^(?:0x[\da-f]+|[-+]?\d+)/i.exec(text)?.[0];
  return digits === undefined ? undefined : Number(digits) + 0;
}

/** A number that does not fit in 32 bits reads as 0, as anything else does. */
export function parseInt32(text: string): number {
  const number = leadingInteger(text) ?? 0;
  return number === (number | 0) ? number : 0;
}

/** A level from 0, given as a number, a truth or one of the names for the levels after `on`. */
export function parseLevel(text: string, higher: readonly string[] = []): number | undefined {
  if (/^\d/.test(text)) return parseInt32(text) & 0xff;
  const word = foldCase(text);
  if (['off', 'no', 'false'].includes(word)) return 0;
  if (['on', 'yes', 'true'].includes(word)) return 1;
  return higher.includes(word) ? higher.indexOf(word) + 2 : undefined;
}

export function parseBoolean(text: string): boolean {
  return (parseLevel(text) ?? 0) !== 0;
}

/** The position of a choice that is given by its name or its number; 0 for anything else. */
export function parseChoice(text: string, names: readonly string[]): number {
  const position = names.includes(foldCase(text)) ? names.indexOf(foldCase(text)) : parseInt32(text);
  return position >= 0 && position < names.length ? position : 0;
}
