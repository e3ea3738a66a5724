// The arguments of `new Database`.
import { openMemoryPager } from '../../../storage/pager/open-pager.ts';
import { encodeText } from '../../../storage/value/text-codec.ts';
import type { Value } from '../../../storage/value/value.ts';
import { hook } from '../../callbacks/hooks.ts';
import { Engine } from '../../engine/engine.ts';
import { currentPlatform } from '../../engine/platform.ts';
import { expandParameters, traceLiteral } from '../../engine/statement-text.ts';
import { expectOptions, expectString, flagOption, translated } from './errors.ts';
import { callbackOption } from './functions.ts';

const MAX_TIMEOUT = 0x7fff_ffff;
/** In KiB, as that driver builds SQLite. */
const CACHE_SIZE = -16_000;
const LOGGED_BYTES = 32;

export interface OpenedDatabase {
  readonly engine: Engine;
  readonly name: string;
  readonly isReadOnly: boolean;
  readonly isMemory: boolean;
}

export function openEngine(source: unknown, given: unknown): OpenedDatabase {
  const image = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : undefined;
  const name = image === undefined ? (source ?? '') : ':memory:';
  const options = given ?? {};
  expectString(name, 'first');
  expectOptions(options, 'second');
  if ('readOnly' in options) throw new TypeError('Misspelled option "readOnly" should be "readonly"');
  if ('memory' in options)
    throw new TypeError('Option "memory" was removed in v7.0.0 (use ":memory:" filename instead)');
  const path = name.trim();
  const isMemory = path === '' || path === ':memory:';
  const readOnly = flagOption(options, 'readonly');
  const create = !flagOption(options, 'fileMustExist');
  if (readOnly && isMemory && image === undefined)
    throw new TypeError('In-memory/temporary databases cannot be readonly');
  const settings = { readOnly, create, busyTimeout: timeoutOf(options) };
  const verbose = callbackOption(options, 'verbose');
  if (!['undefined', 'string', 'object'].includes(typeof options.nativeBinding)) {
    throw new TypeError('Expected the "nativeBinding" option to be a string or addon object');
  }
  if (!isMemory && !path.startsWith('file:')) requireFolder(path, 'open database');

  const engine = translated(() =>
    image ? new Engine(openMemoryPager(image, readOnly), settings) : Engine.open(path, settings),
  );
  engine.setDefensive(true);
  engine.session.databases[0].pager.settings.cacheSize = CACHE_SIZE;
  if (verbose !== undefined) logStatements(engine, verbose);
  return { engine, name, isReadOnly: readOnly, isMemory };
}

export function requireFolder(path: string, action: string): void {
  const folder = /^.*[\\/]/s.exec(path)?.[0] ?? '.';
  if (!currentPlatform().files?.exists(folder))
    throw new TypeError(`Cannot ${action} because the directory does not exist`);
}

function timeoutOf(options: object): number {
  const timeout = 'timeout' in options ? options.timeout : 5000;
  if (typeof timeout !== 'number' || !Number.isInteger(timeout) || timeout < 0) {
    throw new TypeError('Expected the "timeout" option to be a positive integer');
  }
  if (timeout > MAX_TIMEOUT) throw new RangeError(`Option "timeout" cannot be greater than ${MAX_TIMEOUT}`);
  return timeout;
}

function logStatements(engine: Engine, verbose: (sql: string) => unknown): void {
  const log = hook(engine, (sql: string) => verbose(sql), 'verbose');
  engine.tracer = {
    started: ({ sql, program, values }) => log?.(expandParameters(sql, program.parameters.names, values, shortLiteral)),
  };
}

function shortLiteral(value: Value): string {
  const bytes = typeof value === 'string' ? encodeText(value, 'UTF-8') : value;
  if (!(bytes instanceof Uint8Array) || bytes.length <= LOGGED_BYTES) return traceLiteral(value);
  let end = LOGGED_BYTES;
  if (typeof value === 'string') while ((bytes[end] & 0xc0) === 0x80) end++;
  const head = bytes.subarray(0, end);
  const literal = traceLiteral(typeof value === 'string' ? new TextDecoder().decode(head) : head);
  return end < bytes.length ? `${literal}/*+${bytes.length - end} bytes*/` : literal;
}
