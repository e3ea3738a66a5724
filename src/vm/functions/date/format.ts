// Writing a moment as text.
import { parseFormat } from '../printf/directive.ts';
import { formatReal } from '../printf/numbers.ts';
import { DAY, dayNumber, dayOfWeek, startOfDay, UNIX_EPOCH } from './calendar.ts';
import { Moment } from './moment.ts';

type Field = (moment: Moment) => string;

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => `${value}`.padStart(2, '0'));
const DASH = 0x2d;
const COLON = 0x3a;

const tens = (value: number): number => 0x30 + (((value / 10) | 0) % 10);
const ones = (value: number): number => 0x30 + (value % 10);

/** As `%0Nd`, where a minus sign counts towards the width. */
export function zeroPadded(value: number, width: number): string {
  return value < 0 ? `-${zeroPadded(-value, width - 1)}` : `${value}`.padStart(width, '0');
}

function spacePadded(value: number): string {
  return value < 10 ? ` ${value}` : `${value}`;
}

/** Built from character codes in one call, which gives a flat string several times faster than joining parts. */
export function formatDate(moment: Moment): string {
  moment.computeDate();
  const { month, day } = moment;
  const year = Math.abs(moment.year);
  const century = (year / 100) | 0;
  // biome-ignore format: one line for each field
  const text = String.fromCharCode(
    tens(century), ones(century), tens(year), ones(year), DASH,
    tens(month), ones(month), DASH,
    tens(day), ones(day),
  );
  return moment.year < 0 ? `-${text}` : text;
}

export function formatTime(moment: Moment): string {
  moment.computeTime();
  const { hour, minute } = moment;
  const second = moment.second | 0;
  // biome-ignore format: one line for each field
  const text = String.fromCharCode(
    tens(hour), ones(hour), COLON,
    tens(minute), ones(minute), COLON,
    tens(second), ones(second),
  );
  return moment.showsMilliseconds ? `${text}.${zeroPadded(Math.trunc(moment.second * 1000 + 0.5) % 1000, 3)}` : text;
}

export function unixSeconds(moment: Moment): number {
  const seconds = (moment.julian - UNIX_EPOCH) / 1000;
  return moment.showsMilliseconds ? seconds : Math.floor(seconds);
}

/** From 0. */
function dayOfYear({ year, month, day }: Moment): number {
  return (startOfDay(year, month, day) - startOfDay(year, 1, 1)) / DAY;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOfWeek({ julian }: Moment): Moment {
  const thursday = Moment.at(julian + (3 - (dayNumber(julian) % 7)) * DAY);
  thursday.computeDate();
  return thursday;
}

function weekOfYear(moment: Moment, daysIntoWeek: number): string {
  return TWO_DIGITS[((dayOfYear(moment) - daysIntoWeek + 7) / 7) | 0];
}

function printed(format: string, value: (moment: Moment) => number): Field {
  const [directive] = parseFormat(format);
  return (moment) => formatReal(value(moment), directive);
}

const hourOnDial = ({ hour }: Moment): number => hour % 12 || 12;

function field(letter: string): Field | undefined {
  switch (letter) {
    case 'Y':
      return ({ year }) => (year >= 1000 ? `${year}` : zeroPadded(year, 4));
    case 'm':
      return ({ month }) => TWO_DIGITS[month];
    case 'd':
      return ({ day }) => TWO_DIGITS[day];
    case 'e':
      return ({ day }) => spacePadded(day);
    case 'F':
      return ({ year, month, day }) => `${zeroPadded(year, 4)}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}`;
    case 'H':
      return ({ hour }) => TWO_DIGITS[hour];
    case 'k':
      return ({ hour }) => spacePadded(hour);
    case 'I':
      return (moment) => TWO_DIGITS[hourOnDial(moment)];
    case 'l':
      return (moment) => spacePadded(hourOnDial(moment));
    case 'p':
      return ({ hour }) => (hour < 12 ? 'AM' : 'PM');
    case 'P':
      return ({ hour }) => (hour < 12 ? 'am' : 'pm');
    case 'M':
      return ({ minute }) => TWO_DIGITS[minute];
    case 'S':
      return ({ second }) => TWO_DIGITS[second | 0];
    case 'f':
      return printed('%06.3f', ({ second }) => Math.min(second, 59.999));
    case 'R':
      return ({ hour, minute }) => `${TWO_DIGITS[hour]}:${TWO_DIGITS[minute]}`;
    case 'T':
      return ({ hour, minute, second }) => `${TWO_DIGITS[hour]}:${TWO_DIGITS[minute]}:${TWO_DIGITS[second | 0]}`;
    case 's':
      return (moment) => (moment.showsMilliseconds ? unixSeconds(moment).toFixed(3) : `${unixSeconds(moment)}`);
    case 'J':
      return printed('%.16g', ({ julian }) => julian / DAY);
    case 'j':
      return (moment) => zeroPadded(dayOfYear(moment) + 1, 3);
    case 'w':
      return ({ julian }) => `${dayOfWeek(julian)}`;
    case 'u':
      return ({ julian }) => `${dayOfWeek(julian) || 7}`;
    case 'U':
      return (moment) => weekOfYear(moment, dayOfWeek(moment.julian));
    case 'W':
      return (moment) => weekOfYear(moment, dayNumber(moment.julian) % 7);
    case 'V':
      return (moment) => weekOfYear(thursdayOfWeek(moment), 0);
    case 'G':
      return (moment) => zeroPadded(thursdayOfWeek(moment).year, 4);
    case 'g':
      return (moment) => zeroPadded(thursdayOfWeek(moment).year % 100, 2);
    case '%':
      return () => '%';
    default:
      return undefined;
  }
}

/** The function that writes a `strftime` format. It gives NULL where the format has an unknown field. */
export function compileFormat(format: string): (moment: Moment) => string | null {
  const parts = format.split(/%(.?)/s);
  const texts = parts.filter((_, i) => i % 2 === 0);
  const fields = parts.filter((_, i) => i % 2 === 1).map(field);
  if (!fields.every((write) => write !== undefined)) return () => null;
  return (moment) => {
    moment.computeFields();
    let text = texts[0];
    for (let i = 0; i < fields.length; i++) text += fields[i](moment) + texts[i + 1];
    return text;
  };
}
