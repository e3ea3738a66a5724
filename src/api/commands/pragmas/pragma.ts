import { foldCase } from '../../../names.ts';
import type { Pragma } from '../../../parser/syntax/statement.ts';
import { isAuthorized, namedSchema } from '../../../planner/commands/command-context.ts';
import { type Command, noCommand } from '../command-plan.ts';
import type { CommandHost } from '../host.ts';
import { CONNECTION_PRAGMAS } from './connection-settings.ts';
import type { PragmaDefinition } from './definition.ts';
import { DESCRIBING_PRAGMAS, listing } from './describe.ts';
import { FILE_PRAGMAS } from './file-settings.ts';
import { CHECKING_PRAGMAS } from './integrity.ts';
import { MAINTENANCE_PRAGMAS } from './maintenance.ts';

export const PRAGMAS: ReadonlyMap<string, PragmaDefinition> = new Map([
  ...CONNECTION_PRAGMAS,
  ...FILE_PRAGMAS,
  ...DESCRIBING_PRAGMAS,
  ...CHECKING_PRAGMAS,
  ...MAINTENANCE_PRAGMAS,
  ['pragma_list', listing(['name'], () => [...PRAGMAS.keys()].sort().map((name) => [name]))],
]);

/** An unknown pragma does nothing, as in SQLite, where scripts rely on that to work with every build. */
export function pragma(
  host: CommandHost,
  { name, schema: named, value }: Pick<Pragma, 'name' | 'schema' | 'value'>,
  isQuoted: boolean,
): Command {
  const schema = namedSchema(host, named);
  const schemaName = named && schema.name;
  const key = foldCase(name.text);
  const definition = PRAGMAS.get(key);
  if (!isAuthorized(host, 'SQLITE_PRAGMA', name.text, value ?? null, schemaName ?? null) || !definition)
    return noCommand();
  const database = host.session.databases[schema.database];
  const command = definition.prepare({ host, schema, database, schemaName, value, isQuoted });
  const isSilent = value !== undefined && definition.isSilentWhenSet;
  return { ...command, columns: isSilent ? [] : (definition.columns ?? [key]) };
}
