// The date and time functions.
import { sqlError } from '../../../error.ts';
import { foldCase } from '../../../names.ts';
import { toDouble } from '../../../storage/value/convert.ts';
import { parseNumber } from '../../../storage/value/number-text.ts';
import { makeReal, type Value } from '../../../storage/value/value.ts';
import { beforeNul } from '../characters.ts';
import { scalar, textArgument } from '../declare.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { checkedText } from '../length-limit.ts';
import { DAY, startOfDay, UNIX_EPOCH } from './calendar.ts';
import { compileFormat, formatDate, formatTime, unixSeconds, zeroPadded } from './format.ts';
import { type Modifier, parseModifier } from './modifiers.ts';
import { Moment } from './moment.ts';
import { parseDate, parseTime } from './parse.ts';

/** What one call has parsed, kept for as long as its arguments stay the same. */
class DateCall {
  private readonly site: CallSite;
  private readonly name: string;
  private readonly modifierValues: Value[] = [];
  private readonly modifiers: Modifier[] = [];
  private formatValue: Value = null;
  private format: (moment: Moment) => string | null = () => null;

  constructor(site: CallSite, name: string) {
    this.site = site;
    this.name = name;
  }

  /** A time value and its modifiers; the time is now where there are no arguments. Undefined stands for NULL. */
  evaluate(args: readonly Value[]): Moment | undefined {
    const moment = args.length === 0 ? this.now() : this.read(args[0]);
    if (moment === undefined) return undefined;
    for (let i = 1; i < args.length; i++) {
      if (args[i] === null || !this.modifier(i - 1, args[i])(moment, i === 1)) return undefined;
    }
    if (!moment.isInRange()) return undefined;
    if (args.length === 1 && moment.day > 28) moment.hasDate = false; // so that 02-31 comes out as 03-03
    return moment;
  }

  formatter(value: Value): (moment: Moment) => string | null {
    if (value !== this.formatValue) {
      this.format = compileFormat(beforeNul(textArgument(this.site, value)));
      this.formatValue = value;
    }
    return this.format;
  }

  private modifier(index: number, value: Value): Modifier {
    if (value !== this.modifierValues[index]) {
      const text = beforeNul(textArgument(this.site, value));
      if (/^(?:localtime|utc)$/i.test(text)) this.refuseIfPure();
      this.modifiers[index] = parseModifier(text);
      this.modifierValues[index] = value;
    }
    return this.modifiers[index];
  }

  private read(value: Value): Moment | undefined {
    if (value === null) return undefined;
    if (typeof value === 'string' || value instanceof Uint8Array) return this.readText(textArgument(this.site, value));
    const moment = new Moment();
    moment.setNumber(toDouble(value));
    return moment;
  }

  private readText(text: string): Moment | undefined {
    const moment = new Moment();
    if (parseDate(text, moment) || parseTime(text, 0, moment)) return moment;
    if (text.includes('\0')) return this.readText(beforeNul(text));
    const word = foldCase(text);
    if (word !== 'now' && word !== 'subsec' && word !== 'subsecond') return this.read(parseNumber(text) ?? null);
    const now = this.now();
    now.showsMilliseconds = word !== 'now';
    return now;
  }

  private now(): Moment {
    this.refuseIfPure();
    const moment = Moment.at(this.site.environment.now() + UNIX_EPOCH);
    moment.zone = 'utc';
    return moment;
  }

  private refuseIfPure(): void {
    const { pureContext } = this.site;
    if (pureContext !== undefined) throw sqlError(`non-deterministic use of ${this.name}() in ${pureContext}`);
  }
}

function callAt(site: CallSite, name: string): DateCall {
  site.cache ??= new DateCall(site, name);
  return site.cache as DateCall;
}

function dateFunction(name: string, result: (moment: Moment) => Value): ScalarFunction {
  return scalar(name, [0, Infinity], (site, ...args) => {
    const moment = callAt(site, name).evaluate(args);
    return moment === undefined ? null : result(moment);
  });
}

/** A CHECK constraint may use these, though it may not use 'now'. */
function currentFunction(name: string, format: (moment: Moment) => string): ScalarFunction {
  const call = (site: CallSite): Value => format(Moment.at(site.environment.now() + UNIX_EPOCH));
  return scalar(name, 0, call, { deterministic: false, stable: true });
}

function strftime(site: CallSite, format: Value = null, ...args: Value[]): Value {
  if (format === null) return null;
  const call = callAt(site, 'strftime');
  const moment = call.evaluate(args);
  const text = moment === undefined ? null : call.formatter(format)(moment);
  return text === null ? null : checkedText(site.environment, text);
}

/** The modifier that takes the second time to the first: as many whole months as fit, and then the rest. */
function timediff(site: CallSite, a: Value, b: Value): Value {
  const call = callAt(site, 'timediff');
  const end = call.evaluate([a]);
  const start = end && call.evaluate([b]);
  if (end === undefined || start === undefined) return null;
  end.computeFields();
  start.computeFields();
  const sign = end.julian >= start.julian ? 1 : -1;
  let months = (end.year - start.year) * 12 + end.month - start.month;
  if (months !== 0) start.addMonths(months);
  while (sign * (end.julian - start.computeJulian()) < 0) {
    start.addMonths(-sign);
    months -= sign;
  }
  const rest = Moment.at(startOfDay(0, 1, 1) + sign * (end.julian - start.julian));
  rest.computeDate();
  rest.showsMilliseconds = true;
  const date = [
    zeroPadded(Math.trunc((sign * months) / 12), 4),
    zeroPadded((sign * months) % 12, 2),
    zeroPadded(rest.day - 1, 2),
  ];
  return `${sign > 0 ? '+' : '-'}${date.join('-')} ${formatTime(rest)}`;
}

function formatDateTime(moment: Moment): string {
  return `${formatDate(moment)} ${formatTime(moment)}`;
}

export function dateFunctions(): ScalarFunction[] {
  return [
    dateFunction('date', formatDate),
    dateFunction('time', formatTime),
    dateFunction('datetime', formatDateTime),
    dateFunction('julianday', (moment) => makeReal(moment.julian / DAY)),
    dateFunction('unixepoch', (moment) =>
      moment.showsMilliseconds ? makeReal(unixSeconds(moment)) : unixSeconds(moment),
    ),
    scalar('strftime', [0, Infinity], strftime),
    scalar('timediff', 2, timediff),
    currentFunction('current_date', formatDate),
    currentFunction('current_time', formatTime),
    currentFunction('current_timestamp', formatDateTime),
  ];
}
