import { SqliteError, sqlError } from '../../error.ts';
import type { Scope } from './scope.ts';

type Detail = string | null;

/** Asks the connection's authorizer. Returns false where it says to ignore the action, and throws where it denies it. */
export function authorize(
  scope: Pick<Scope, 'context' | 'stored'>,
  action: string,
  first: Detail = null,
  second: Detail = null,
  schema: Detail = null,
): boolean {
  const { authorizer, catalog } = scope.context;
  const verdict = authorizer ? authorizer(action, first, second, schema, scope.stored?.name ?? null) : 'ok';
  if (verdict === 'ok' || verdict === 'ignore') return verdict === 'ok';
  if (verdict !== 'deny') throw sqlError('authorizer malfunction', { hint: "return 'ok', 'deny' or 'ignore'" });
  if (action === 'SQLITE_FUNCTION') throw sqlError(`not authorized to use function: ${second}`);
  if (action !== 'SQLITE_READ' || second === '') throw new SqliteError('SQLITE_AUTH', 'not authorized');
  const prefix = schema === 'main' && catalog.schemas.length <= 2 ? '' : `${schema}.`;
  throw new SqliteError('SQLITE_AUTH', `access to ${prefix}${first}.${second} is prohibited`);
}
