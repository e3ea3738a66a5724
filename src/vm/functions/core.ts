// Functions that choose among values, describe them, or report on the connection.
import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { compareValues } from '../../storage/value/compare.ts';
import { isTrue, toInt32, toText } from '../../storage/value/convert.ts';
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { scalar } from './declare.ts';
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
function extreme(isMax: boolean): (site: CallSite, ...values: Value[]) => Value {
  return (site, ...values) => {
    let best = values[0];
    for (let i = 1; i < values.length && best !== null; i++) {
      const value = values[i];
      if (value === null || compareValues(best, value, site.collation) < 0 === isMax) best = value;
    }
    return best;
  };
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
    scalar('nullif', 2, (site, a, b) => (compareValues(a, b, site.collation) === 0 ? null : a)),
    scalar('min', [2, Infinity], extreme(false)),
    scalar('max', [2, Infinity], extreme(true)),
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
