// The modifiers of the date functions. Each is parsed once into a function that changes a moment.
import { foldCase } from '../../../names.ts';
import { toDouble } from '../../../storage/value/convert.ts';
import { parseNumber } from '../../../storage/value/number-text.ts';
import { DAY, dayOfWeek, HOUR, MAX_JULIAN, MINUTE, startOfDay, UNIX_EPOCH } from './calendar.ts';
import { Moment } from './moment.ts';
import { parseTime } from './parse.ts';

/** False where it does not apply, which makes the result NULL. */
export type Modifier = (moment: Moment, isFirst: boolean) => boolean;

const refuse: Modifier = () => false;

function always(change: (moment: Moment) => void): Modifier {
  return (moment) => {
    change(moment);
    return true;
  };
}

function readAsUnixTime(moment: Moment): boolean {
  const julian = (moment.rawNumber ?? NaN) * 1000 + UNIX_EPOCH;
  if (!(julian >= 0 && julian < MAX_JULIAN + 1)) return false;
  moment.setJulian(Math.trunc(julian + 0.5));
  moment.rawNumber = undefined;
  return true;
}

function readAsJulianDay(moment: Moment): boolean {
  if (!moment.hasJulian || moment.rawNumber === undefined) return false;
  moment.rawNumber = undefined;
  return true;
}

/** Hosts know the zone rules only for some years, so any other year borrows those of one near 2000. */
function localOffset(julian: number): number {
  let instant = julian;
  if (julian < UNIX_EPOCH || julian > startOfDay(2038, 1, 18)) {
    const moment = Moment.at(julian);
    moment.computeFields();
    moment.setDate(2000 + (moment.year % 4), moment.month, moment.day);
    instant = moment.computeJulian();
  }
  return -Math.round(new Date(instant - UNIX_EPOCH).getTimezoneOffset() * MINUTE);
}

function toLocalTime(moment: Moment): void {
  if (moment.zone !== 'local') moment.addMilliseconds(localOffset(moment.computeJulian()));
  moment.rawNumber = undefined;
  moment.zone = 'local';
}

/** The offset depends on the answer, so it is found by a few rounds of guessing. */
function toUtc(moment: Moment): void {
  if (moment.zone === 'utc') return;
  const local = moment.computeJulian();
  let guess = local;
  for (let round = 0; round < 3; round++) guess = local - localOffset(guess);
  moment.setJulian(guess);
  moment.rawNumber = undefined;
  moment.overflowDays = 0;
  moment.showsMilliseconds = false;
  moment.zone = 'utc';
}

function startOf(unit: 'day' | 'month' | 'year'): Modifier {
  return (moment) => {
    if (!moment.hasJulian && !moment.hasDate && !moment.hasTime) return false;
    moment.computeDate();
    moment.setTime(0, 0, 0);
    moment.zoneOffset = 0;
    if (unit !== 'day') moment.day = 1;
    if (unit === 'year') moment.month = 1;
    return true;
  };
}

function nextWeekday(weekday: number): Modifier {
  if (!Number.isInteger(weekday) || weekday < 0 || weekday > 6) return refuse;
  return always((moment) => {
    moment.computeFields();
    moment.zoneOffset = 0;
    moment.hasJulian = false;
    moment.addMilliseconds(((weekday - dayOfWeek(moment.computeJulian()) + 7) % 7) * DAY);
  });
}

function namedModifier(name: string): Modifier | undefined {
  switch (name) {
    case 'auto':
      return (moment, isFirst) => {
        if (isFirst && !readAsJulianDay(moment)) readAsUnixTime(moment);
        return isFirst;
      };
    case 'julianday':
      return (moment, isFirst) => isFirst && readAsJulianDay(moment);
    case 'unixepoch':
      return (moment, isFirst) => isFirst && readAsUnixTime(moment);
    case 'ceiling':
      return always((moment) => {
        moment.addMilliseconds(0);
        moment.overflowDays = 0;
      });
    case 'floor':
      return always((moment) => moment.addMilliseconds(-moment.overflowDays * DAY));
    case 'localtime':
      return always(toLocalTime);
    case 'utc':
      return always(toUtc);
    case 'start of day':
      return startOf('day');
    case 'start of month':
      return startOf('month');
    case 'start of year':
      return startOf('year');
    case 'subsec':
    case 'subsecond':
      return always((moment) => {
        moment.showsMilliseconds = true;
      });
    default:
      return name.startsWith('weekday ') ? nextWeekday(parseAmount(name.slice(8))) : undefined;
  }
}

function parseAmount(text: string): number {
  const number = parseNumber(text);
  return number === undefined ? NaN : toDouble(number);
}

/** A fraction of a month or year counts 30 or 365 days to the whole. `limit` is more than the calendar holds. */
const UNITS = new Map([
  ['second', { milliseconds: 1000, months: 0, limit: 4.6427e14 }],
  ['minute', { milliseconds: MINUTE, months: 0, limit: 7.7379e12 }],
  ['hour', { milliseconds: HOUR, months: 0, limit: 1.2897e11 }],
  ['day', { milliseconds: DAY, months: 0, limit: 5373485 }],
  ['month', { milliseconds: 30 * DAY, months: 1, limit: 176546 }],
  ['year', { milliseconds: 365 * DAY, months: 12, limit: 14713 }],
]);

/** `N days` and the like. */
function amountModifier(amount: number, unitName: string): Modifier {
  const unit = UNITS.get(unitName);
  if (unit === undefined || !(Math.abs(amount) < unit.limit)) return refuse;
  const months = Math.trunc(amount) * unit.months;
  const rest = unit.months > 0 ? amount % 1 : amount;
  const milliseconds = Math.trunc(rest * 1000 * (unit.milliseconds / 1000) + (amount < 0 ? -0.5 : 0.5));
  return (moment) => {
    moment.computeJulian();
    moment.overflowDays = 0;
    if (unit.months > 0) moment.addMonths(months);
    moment.addMilliseconds(milliseconds);
    return true;
  };
}

/** The milliseconds of `HH:MM:SS.FFF` within a day, or NaN. */
function parseDuration(text: string): number {
  const time = new Moment();
  return parseTime(text, 0, time) ? (time.computeJulian() + DAY / 2) % DAY : NaN;
}

/** `±YYYY-MM-DD`, with any time after it. */
function dateModifier(sign: number, [years, months, days]: number[], time: string | undefined): Modifier {
  const milliseconds = days * DAY + (time === undefined ? 0 : parseDuration(time));
  if (years > 14712 || months > 11 || days > 30 || Number.isNaN(milliseconds)) return refuse;
  return always((moment) => {
    moment.addMonths(sign * (years * 12 + months));
    moment.addMilliseconds(sign * milliseconds);
  });
}

export function parseModifier(text: string): Modifier {
  const name = foldCase(text);
  const named = namedModifier(name);
  if (named !== undefined) return named;
  const sign = text[0] === '-' ? -1 : 1;
  const date = /^[-+](\d{4,5})-(\d\d)-(\d\d)(?:[ \t-\r](.*))?$/s.exec(text);
  if (date !== null) return dateModifier(sign, date.slice(1, 4).map(Number), date[4]);
  const amount = /^([-+\d][^ \t-\r]*)[ \t-\r]+([a-z]+?)s?$/.exec(name);
  if (amount !== null && UNITS.has(amount[2])) return amountModifier(parseAmount(amount[1]), amount[2]);
  const duration = parseDuration(text.replace(/^[-+]/, ''));
  return Number.isNaN(duration) ? refuse : always((moment) => moment.addMilliseconds(sign * duration));
}
