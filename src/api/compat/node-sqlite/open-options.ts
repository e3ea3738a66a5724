// The arguments of `new DatabaseSync`, and its limits.
import type { Limit } from '../../../limits.ts';
import type { Engine, EngineOptions } from '../../engine/engine.ts';
import { argument, invalidType, nodeError, option, outOfRange } from './errors.ts';
import type { DatabaseLimits, PrepareOptions } from './types.ts';

const LIMIT_NAMES = [
  'length',
  'sqlLength',
  'column',
  'exprDepth',
  'compoundSelect',
  'vdbeOp',
  'functionArg',
  'attach',
  'likePatternLength',
  'variableNumber',
  'triggerDepth',
] as const;
const STATEMENT_DEFAULTS = {
  readBigInts: false,
  returnArrays: false,
  allowBareNamedParameters: true,
  allowUnknownNamedParameters: false,
};

export interface Configuration {
  readonly opensAtOnce: boolean;
  readonly engine: EngineOptions;
  readonly allowsExtensions: boolean;
  readonly isDefensive: boolean;
  readonly statements: PrepareOptions;
  readonly limits: Partial<DatabaseLimits>;
}

/** A URL becomes its text, which is then read as a URI. */
export function pathOf(given: unknown): string {
  const href: unknown = Object(given).href;
  if (typeof href === 'string' && !href.startsWith('file:')) {
    throw nodeError(TypeError, 'ERR_INVALID_URL_SCHEME', 'The URL must be of scheme file:');
  }
  const path = ArrayBuffer.isView(given) ? new TextDecoder().decode(given as Uint8Array) : (href ?? given);
  if (typeof path === 'string' && !path.includes('\0')) return path;
  throw invalidType('The "path" argument must be a string, Uint8Array, or URL without null bytes.');
}

export function configurationOf(options: Record<string, unknown>): Configuration {
  const flag = (name: string) => option(options, name, 'a boolean');
  return {
    opensAtOnce: flag('open') ?? true,
    engine: {
      uri: true,
      readOnly: flag('readOnly'),
      foreignKeys: flag('enableForeignKeyConstraints'),
      doubleQuotedStrings: flag('enableDoubleQuotedStringLiterals'),
      busyTimeout: Math.max(0, option(options, 'timeout', 'an integer') ?? 0),
    },
    allowsExtensions: flag('allowExtension') ?? false,
    isDefensive: flag('defensive') ?? true,
    statements: statementOptions(options, STATEMENT_DEFAULTS),
    limits: limitsOf(option(options, 'limits', 'an object') ?? {}),
  };
}

export function statementOptions(options: Record<string, unknown>, defaults: PrepareOptions): PrepareOptions {
  const flag = (name: keyof PrepareOptions) => option(options, name, 'a boolean') ?? defaults[name];
  return {
    readBigInts: flag('readBigInts'),
    returnArrays: flag('returnArrays'),
    allowBareNamedParameters: flag('allowBareNamedParameters'),
    allowUnknownNamedParameters: flag('allowUnknownNamedParameters'),
  };
}

function limitsOf(given: Record<string, unknown>): Partial<DatabaseLimits> {
  const limits: Partial<DatabaseLimits> = {};
  for (const name of LIMIT_NAMES.filter((each) => given[each] !== undefined)) {
    const value = argument(given[name], `options.limits.${name}`, 'an integer');
    if (value < 0) throw outOfRange(`The "options.limits.${name}" argument must be non-negative.`);
    limits[name] = value;
  }
  return limits;
}

/** An object whose properties read and set the limits of whichever engine is open. */
export function liveLimits(engine: () => Engine): DatabaseLimits {
  const limits = {};
  for (const name of LIMIT_NAMES) {
    const limit: Limit = name === 'attach' ? 'attached' : name;
    Object.defineProperty(limits, name, {
      enumerable: true,
      get: () => engine().limits[limit],
      set(value: number) {
        if (value !== Infinity && !Number.isInteger(value))
          throw invalidType('Limit value must be a non-negative integer or Infinity.');
        if (value < 0) throw outOfRange('Limit value must be non-negative.');
        engine().setLimit(limit, value);
      },
    });
  }
  return limits as DatabaseLimits;
}
