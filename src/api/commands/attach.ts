import { SqliteError, sqlError } from '../../error.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Attach, Detach } from '../../parser/syntax/statement.ts';
import { rootScope } from '../../planner/bind/binder.ts';
import { bindExpression } from '../../planner/bind/expression.ts';
import { MAIN, TEMP } from '../../planner/catalog/stored-schema.ts';
import { isAuthorized } from '../../planner/commands/command-context.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import { toText } from '../../storage/value/convert.ts';
import { Database } from '../../vm/session/database.ts';
import { type Command, noCommand } from './command-plan.ts';
import type { CommandHost } from './host.ts';

export function attach(host: CommandHost, { file, schema, key }: Attach): Command {
  const expressions = key === undefined ? [file, schema] : [file, schema, key];
  return withTextArguments(host, 'SQLITE_ATTACH', expressions, ([filename, name, secret]) => {
    if (secret) throw sqlError('ATTACH cannot take a KEY', { hint: 'encrypted databases are not supported' });
    attachDatabase(host, filename, name);
  });
}

export function detach(host: CommandHost, { schema }: Detach): Command {
  return withTextArguments(host, 'SQLITE_DETACH', [schema], ([name]) => detachDatabase(host, name));
}

function withTextArguments(
  host: CommandHost,
  action: string,
  expressions: readonly Expression[],
  run: (texts: string[]) => void,
): Command {
  const args = expressions.map((expression) => bindExpression(expression, rootScope(host)));
  const [first] = expressions;
  if (!isAuthorized(host, action, first.kind === 'string' ? first.value : null, null, null)) return noCommand();
  return { args, run: (values) => run(values.map((value) => toText(value, host.encoding))) };
}

function attachDatabase(host: CommandHost, filename: string, name: string): void {
  const { catalog, limits, session } = host;
  if (catalog.schemas.length >= limits.attached + 2)
    throw sqlError(`too many attached databases - max ${limits.attached}`);
  if (catalog.findSchema(name) !== undefined) throw sqlError(`database ${name} is already in use`);
  const pager = openNamedPager(host, filename);
  pager.settings.exclusiveLocking = host.preferences.exclusiveLocking;
  const database = new Database(name, pager);
  database.btree.secureDelete = session.databases[MAIN].btree.secureDelete;
  session.databases.push(database);
  catalog.attach(name);
  try {
    host.schemas.ensureLoaded();
  } catch (error) {
    detachDatabase(host, name);
    throw error;
  }
  host.expirePrograms();
}

/** Opens a file that SQL names, for ATTACH or VACUUM INTO. */
export function openNamedPager(host: CommandHost, ...[filename, access]: Parameters<CommandHost['openPager']>): Pager {
  try {
    return host.openPager(filename, access);
  } catch (error) {
    if (!(error instanceof SqliteError && error.code.startsWith('SQLITE_CANTOPEN'))) throw error;
    throw new SqliteError('SQLITE_CANTOPEN', `unable to open database: ${filename}`, {
      hint: error.hint,
      cause: error,
    });
  }
}

function detachDatabase(host: CommandHost, name: string): void {
  const { catalog, session } = host;
  const schema = catalog.findSchema(name);
  if (schema === undefined) throw sqlError(`no such database: ${name}`);
  if (schema.database <= TEMP) throw sqlError(`cannot detach database ${name}`);
  const database = session.databases[schema.database];
  // Programs know a database by its position, which is about to change for the later ones.
  const isInUse = session.activeRuns.some((run) =>
    run.executable.databases.some((use) => use.database >= schema.database),
  );
  if (database.state !== 'idle' || isInUse) {
    throw sqlError(`database ${name} is locked`, { hint: 'end the transaction and finish any open query first' });
  }
  session.databases.splice(schema.database, 1);
  catalog.detach(schema);
  host.expirePrograms();
  database.close();
}
