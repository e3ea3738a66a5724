// SQLite's `file:` URIs: https://sqlite.org/uri.html
import { sqlError } from '../../error.ts';

interface DatabaseUri {
  readonly path: string;
  readonly mode: 'ro' | 'rw' | 'rwc' | 'memory' | undefined;
  readonly immutable: boolean;
  readonly sharedCache: boolean;
}

const URI = /^file:(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?/;
const MODES = ['ro', 'rw', 'rwc', 'memory'] as const;
const UNSUPPORTED = ['nolock', 'psow', 'modeof'];

/** As in SQLite, a parameter that means nothing to it is the application's own, and is passed over. */
export function parseUri(uri: string): DatabaseUri | undefined {
  const match = URI.exec(uri);
  if (match === null) return undefined;
  const [, authority = '', path, query = ''] = match;
  if (authority !== '' && authority !== 'localhost') throw sqlError(`invalid uri authority: ${authority}`);
  const parameters = new Map<string, string>();
  for (const pair of query.split('&')) {
    const [name, ...value] = pair.split('=');
    parameters.set(unescapeBytes(name), unescapeBytes(value.join('=')));
  }
  const unsupported = UNSUPPORTED.find((name) => parameters.has(name));
  if (unsupported !== undefined) throw sqlError(`the URI parameter ${unsupported} is not supported`);
  if (parameters.has('vfs')) throw sqlError(`no such vfs: ${parameters.get('vfs')}`, { hint: 'use the vfs option' });
  return {
    path: unescapeBytes(path).replace(/^\/([A-Za-z]:\/)/, '$1'),
    mode: choice(parameters.get('mode'), MODES, 'access'),
    immutable: /^(0*[1-9]\d*|on|yes|true)$/i.test(parameters.get('immutable') ?? ''),
    sharedCache: choice(parameters.get('cache'), ['shared', 'private'], 'cache') === 'shared',
  };
}

function choice<T extends string>(given: string | undefined, choices: readonly T[], kind: string): T | undefined {
  const chosen = choices.find((one) => one === given);
  if (given !== undefined && chosen === undefined) throw sqlError(`no such ${kind} mode: ${given}`);
  return chosen;
}

/** A `%` that starts no escape stands for itself. */
function unescapeBytes(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
}
