// The proleptic Gregorian calendar, on Julian time: milliseconds since noon on 24 November 4714 BC.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const UNIX_EPOCH = 210_866_760_000_000;
/** The last millisecond of the year 9999. */
export const MAX_JULIAN = 464_269_060_799_999;

export const DAYS_IN_400_YEARS = 146_097;
/** The day number of 1 March in the year -4800. Years counted from then end with their leap day and stay positive. */
export const FIRST_MARCH = -32_044;
export const FIRST_YEAR = -4800;

/** The Julian time of the midnight that starts a day. The day may run past the end of its month. */
export function startOfDay(year: number, month: number, day: number): number {
  const years = year - FIRST_YEAR - (month < 3 ? 1 : 0);
  const months = month < 3 ? month + 9 : month - 3;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return (FIRST_MARCH + years * 365 + leapDays + (((153 * months + 2) / 5) | 0) + day - 1.5) * DAY;
}

/** The number of the day, from midnight to midnight, that holds a Julian time. Day 0 was a Monday. */
export function dayNumber(julian: number): number {
  return Math.floor((julian + DAY / 2) / DAY);
}

/** Sunday is 0. */
export function dayOfWeek(julian: number): number {
  return (dayNumber(julian) + 1) % 7;
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}
