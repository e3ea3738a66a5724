import {
  DAY,
  DAYS_IN_400_YEARS,
  dayNumber,
  daysInMonth,
  FIRST_MARCH,
  FIRST_YEAR,
  HOUR,
  MAX_JULIAN,
  MINUTE,
  startOfDay,
} from './calendar.ts';

/**
 * A point in time, as a Julian time, as calendar fields, or both.
 *
 * Fields that were read from text stay as written until arithmetic needs them, which shows in results:
 * '2023-02-31' is in February for 'start of month', and '24:00' is printed as it is.
 */
export class Moment {
  julian = 0;
  year = 2000;
  month = 1;
  day = 1;
  hour = 0;
  minute = 0;
  second = 0;
  hasJulian = false;
  hasDate = false;
  hasTime = false;
  /** Minutes east of UTC that the fields are written in. */
  zoneOffset = 0;
  zone: 'utc' | 'local' | undefined = undefined;
  /** The number that it was given as, until a modifier or a use decides its unit. */
  rawNumber: number | undefined = undefined;
  /** The days by which the date ran past the end of its month, which 'floor' takes back. */
  overflowDays = 0;
  showsMilliseconds = false;
  /** It left the years that SQLite handles, so the result is NULL whatever follows. */
  isInvalid = false;

  static at(julian: number): Moment {
    const moment = new Moment();
    moment.setJulian(julian);
    return moment;
  }

  setJulian(julian: number): void {
    this.julian = julian;
    this.hasJulian = true;
    this.hasDate = this.hasTime = false;
    this.zoneOffset = 0;
  }

  /** A number is a Julian day unless a modifier says otherwise. */
  setNumber(value: number): void {
    this.rawNumber = value;
    if (value >= 0 && value < 5373484.5) this.setJulian(Math.trunc(value * DAY + 0.5));
  }

  setDate(year: number, month: number, day: number): void {
    this.year = year;
    this.month = month;
    this.day = day;
    this.hasDate = true;
    this.hasJulian = false;
    this.overflowDays = day > 28 ? Math.max(0, day - daysInMonth(year, month)) : 0;
  }

  setTime(hour: number, minute: number, second: number): void {
    this.hour = hour;
    this.minute = minute;
    this.second = second;
    this.hasTime = true;
    this.hasJulian = false;
    this.rawNumber = undefined;
  }

  addMonths(count: number): void {
    this.computeFields();
    const months = this.year * 12 + this.month - 1 + count;
    const year = Math.floor(months / 12);
    this.setDate(year, months - year * 12 + 1, this.day);
  }

  addMilliseconds(count: number): void {
    this.setJulian(this.computeJulian() + count);
  }

  computeJulian(): number {
    if (this.hasJulian) return this.julian;
    if (this.year < -4713 || this.year > 9999 || this.rawNumber !== undefined) this.isInvalid = true;
    this.julian = this.hasDate ? startOfDay(this.year, this.month, this.day) : startOfDay(2000, 1, 1);
    this.hasJulian = true;
    if (this.hasTime) this.julian += this.hour * HOUR + this.minute * MINUTE + Math.trunc(this.second * 1000 + 0.5);
    if (this.zoneOffset !== 0) {
      this.setJulian(this.julian - this.zoneOffset * MINUTE);
      this.zone = 'utc';
    }
    return this.julian;
  }

  isInRange(): boolean {
    const julian = this.computeJulian();
    return !this.isInvalid && julian >= 0 && julian <= MAX_JULIAN;
  }

  /** A time with no date is on 2000-01-01. */
  computeDate(): void {
    if (this.hasDate) return;
    this.hasDate = true;
    if (!this.hasJulian) return;
    if (!this.isInRange()) {
      this.isInvalid = true;
      return;
    }
    const days = (dayNumber(this.julian) - FIRST_MARCH) | 0;
    const centuries = ((4 * days + 3) / DAYS_IN_400_YEARS) | 0;
    const dayOfCentury = days - ((DAYS_IN_400_YEARS * centuries) >> 2);
    const years = ((4 * dayOfCentury + 3) / 1461) | 0;
    const dayOfYear = dayOfCentury - ((1461 * years) >> 2);
    const months = ((5 * dayOfYear + 2) / 153) | 0;
    this.day = dayOfYear - (((153 * months + 2) / 5) | 0) + 1;
    this.month = months < 10 ? months + 3 : months - 9;
    this.year = FIRST_YEAR + centuries * 100 + years + (months < 10 ? 0 : 1);
  }

  computeTime(): void {
    if (this.hasTime) return;
    const julian = this.computeJulian();
    const milliseconds = (julian + DAY / 2 - dayNumber(julian) * DAY) | 0;
    this.hour = (milliseconds / HOUR) | 0;
    this.minute = ((milliseconds / MINUTE) | 0) % 60;
    this.second = (milliseconds % MINUTE) / 1000;
    this.hasTime = true;
    this.rawNumber = undefined;
  }

  computeFields(): void {
    this.computeDate();
    this.computeTime();
  }
}
