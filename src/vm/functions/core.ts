// Functions that choose among values, describe them, or report on the connection.
import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { isTrue, toInt32, toText } from '../../storage/value/convert.ts';
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { compareArguments, PASSES_SUBTYPES, scalar } from './declare.ts';
import { type Argument, type CallSite, type ScalarFunction, Subtyped } from './definition.ts';

/** The release of SQLite whose behaviour this engine has. Libraries read it to choose their dialect. */
const SQLITE_VERSION = '3.53.0';

/** The names that `sqlite_compileoption_get` gives, each true of this engine. */
export const COMPILE_OPTIONS: readonly string[] = [
  'ENABLE_COLUMN_METADATA',
  'ENABLE_MATH_FUNCTIONS',
  'ENABLE_PERCENTILE',
  'ENABLE_UPDATE_DELETE_LIMIT',
  'THREADSAFE=0',
];

function coalesce(_site: CallSite, ...values: Value[]): Value {
  return values.find((value) => value !== null) ?? null;
}

function iif(_site: CallSite, ...values: Value[]): Value {
  let at = 0;
  for (; at + 1 < values.length; at += 2) if (isTrue(values[at])) return values[at + 1];
  return values[at] ?? null;
}

/** Of equal values, `min` gives the last and `max` the first. */
function extreme(isMax: boolean): (site: CallSite, ...args: Argument[]) => Argument {
  return (site, ...args) => {
    let best = args[0];
    for (let i = 1; i < args.length && best !== null; i++) {
      if (args[i] === null || compareArguments(best, args[i], site.collation) < 0 === isMax) best = args[i];
    }
    return best;
  };
}

function nullif(site: CallSite, a: Argument, b: Argument): Argument {
  return compareArguments(a, b, site.collation) === 0 ? null : a;
}

function refuseMatch(): never {
  throw sqlError('unable to use function MATCH in the requested context');
}

const first = (_site: CallSite, value: Value): Value => value;
const subtype = (_site: CallSite, value: Argument): Value => (value instanceof Subtyped ? value.subtype : 0);

export function coreFunctions(): ScalarFunction[] {
  const changing = { deterministic: false };
  const stable = { deterministic: false, stable: true };
  return [
    scalar('coalesce', [2, Infinity], coalesce),
    scalar('ifnull', 2, coalesce),
    scalar('iif', [2, Infinity], iif),
    scalar('if', [2, Infinity], iif),
    scalar('nullif', 2, nullif, PASSES_SUBTYPES),
    scalar('min', [2, Infinity], extreme(false), PASSES_SUBTYPES),
    scalar('max', [2, Infinity], extreme(true), PASSES_SUBTYPES),
    scalar('likely', 1, first),
    scalar('unlikely', 1, first),
    scalar('likelihood', 2, first),
    scalar('typeof', 1, (_site, value) => storageClassOf(value)),
    scalar('subtype', 1, subtype, { readsSubtypes: true }),
    scalar('match', 2, refuseMatch, changing),
    scalar('changes', 0, (site) => site.environment.changes, changing),
    scalar('total_changes', 0, (site) => site.environment.totalChanges, changing),
    scalar('last_insert_rowid', 0, (site) => site.environment.lastInsertRowid, changing),
    scalar('sqlite_version', 0, () => SQLITE_VERSION, stable),
    scalar('sqlite_source_id', 0, () => `slight-ts, after SQLite ${SQLITE_VERSION}`, stable),
    scalar('sqlite_compileoption_get', 1, (_site, index) => COMPILE_OPTIONS[toInt32(index)] ?? null, stable),
    scalar('sqlite_compileoption_used', 1, isOptionUsed, stable),
    // SQLite's log goes nowhere unless its host installs one, and this engine has none.
    scalar('sqlite_log', 2, () => null),
  ];
}

function isOptionUsed(_site: CallSite, name: Value): Value {
  if (name === null) return null;
  const wanted = toText(name).replace(/^SQLITE_/i, '');
  return Number(COMPILE_OPTIONS.some((option) => sameName(option, wanted) || sameName(option.split('=')[0], wanted)));
}
