import type { Vfs as EngineVfs } from '../storage/vfs/vfs.ts';
import type { EngineOptions } from './engine/engine.ts';
import { misuse, requireOptions } from './misuse.ts';

/** Files, locks and syncs for a host other than Node, as 'slight-ts/opfs' gives them. Its members are private. */
export type Vfs = object;

/** How to open a connection. */
export interface OpenOptions {
  /** Refuses every write. The file must exist. */
  readOnly?: boolean;
  /** Creates the file if it is missing. Default true. */
  create?: boolean;
  /**
   * Reads a path that starts with `file:` as a URI, with the parameters `mode`, `immutable` and `cache`.
   * `file:name?mode=memory&cache=shared` lets one thread's connections share an in-memory database.
   */
  uri?: boolean;
  /** Refuses a path that is a symbolic link. */
  noFollow?: boolean;
  /** Enforces foreign keys. Default true. */
  foreignKeys?: boolean;
  /** Reads a double-quoted word that names no column as text. Default false, but a stored schema always may. */
  doubleQuotedStrings?: boolean;
  /** Milliseconds to wait for another connection's lock before SQLITE_BUSY. Default 5000. */
  busyTimeout?: number;
  /** Milliseconds that one statement may run before SQLITE_INTERRUPT. Default none. */
  queryTimeout?: number;
  /** On a SharedArrayBuffer: another thread stores 1 in it to interrupt the running statement, which clears it. */
  interruptFlag?: Int32Array;
  /** When bytecode becomes JavaScript. 'auto', the default: once it is hot, where the host allows it. */
  compile?: 'auto' | 'always' | 'never';
  /** Where files live. Default: the file system, on hosts that have one. */
  vfs?: Vfs;
}

const OPTION_TYPES = {
  readOnly: 'boolean',
  create: 'boolean',
  uri: 'boolean',
  noFollow: 'boolean',
  foreignKeys: 'boolean',
  doubleQuotedStrings: 'boolean',
  busyTimeout: 'number',
  queryTimeout: 'number',
  interruptFlag: 'object',
  compile: ['auto', 'always', 'never'],
  vfs: 'object',
} as const satisfies Record<keyof OpenOptions, unknown>;

/** @internal */
export function engineOptions(options: OpenOptions): EngineOptions {
  requireOptions(options, OPTION_TYPES);
  const { busyTimeout = 0, queryTimeout = Infinity, interruptFlag } = options;
  const vfs = options.vfs as EngineVfs | undefined;
  if (!(busyTimeout >= 0)) throw misuse('the option busyTimeout must be 0 or more');
  if (!(queryTimeout > 0)) throw misuse('the option queryTimeout must be more than 0', 'leave it out for no limit');
  if (
    interruptFlag !== undefined &&
    (interruptFlag[Symbol.toStringTag] !== 'Int32Array' || interruptFlag.length === 0)
  ) {
    throw misuse('the option interruptFlag must be an Int32Array', 'use new Int32Array(new SharedArrayBuffer(4))');
  }
  if (vfs !== undefined && typeof vfs.openDatabase !== 'function') {
    throw misuse('the option vfs is not a VFS', 'if it is a promise, await it first');
  }
  return { ...options, vfs };
}
