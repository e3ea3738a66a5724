// The ISO 8601 forms that the date functions read.
import { isDigit, isSpace, skipSpaces } from '../../../storage/value/number-text.ts';
import type { Moment } from './moment.ts';

/** The number that exactly `count` digits spell, or -1 where they are missing or it is above `max`. */
function readDigits(text: string, start: number, count: number, max: number): number {
  if (start + count > text.length) return -1;
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const code = text.charCodeAt(at);
    if (!isDigit(code)) return -1;
    value = value * 10 + code - 0x30;
  }
  return value > max ? -1 : value;
}

/** Reads the rest of the text as `Z`, `±HH:MM` or nothing. */
function parseZone(text: string, start: number, moment: Moment): boolean {
  let at = skipSpaces(text, start);
  if (at === text.length) return true;
  const sign = text[at];
  if (sign === '+' || sign === '-') {
    const hours = readDigits(text, at + 1, 2, 14);
    const minutes = readDigits(text, at + 4, 2, 59);
    if (hours < 0 || minutes < 0 || text[at + 3] !== ':') return false;
    moment.zoneOffset = sign === '-' ? 0 - (hours * 60 + minutes) : hours * 60 + minutes;
    at += 5;
  } else if (sign !== 'Z' && sign !== 'z') return false;
  if (moment.zoneOffset === 0) moment.zone = 'utc';
  return skipSpaces(text, at + 1) === text.length;
}

/** Reads the rest of the text as `HH:MM`, `HH:MM:SS` or `HH:MM:SS.FFF`, with any zone. */
export function parseTime(text: string, start: number, moment: Moment): boolean {
  const hour = readDigits(text, start, 2, 24);
  const minute = readDigits(text, start + 3, 2, 59);
  if (hour < 0 || minute < 0 || text.charCodeAt(start + 2) !== 0x3a) return false;
  let at = start + 5;
  let second = 0;
  if (at < text.length && text.charCodeAt(at) === 0x3a) {
    second = readDigits(text, at + 1, 2, 59);
    if (second < 0) return false;
    at += 3;
    if (at + 1 < text.length && text.charCodeAt(at) === 0x2e && isDigit(text.charCodeAt(at + 1))) {
      let fraction = 0;
      let scale = 1;
      for (at++; at < text.length && isDigit(text.charCodeAt(at)); at++) {
        if (scale > 1e30) continue;
        fraction = fraction * 10 + text.charCodeAt(at) - 0x30;
        scale *= 10;
      }
      second += Math.min(fraction / scale, 0.999); // so that it never rounds up to the next second
    }
  }
  moment.setTime(hour, minute, second);
  return parseZone(text, at, moment);
}

/** Reads `YYYY-MM-DD`, with any time after it. */
export function parseDate(text: string, moment: Moment): boolean {
  const start = text.length > 10 && text.charCodeAt(0) === 0x2d ? 1 : 0;
  const year = readDigits(text, start, 4, 9999);
  const month = readDigits(text, start + 5, 2, 12);
  const day = readDigits(text, start + 8, 2, 31);
  if (year < 0 || month < 1 || day < 1) return false;
  if (text.charCodeAt(start + 4) !== 0x2d || text.charCodeAt(start + 7) !== 0x2d) return false;
  let at = start + 10;
  while (at < text.length && (isSpace(text.charCodeAt(at)) || text.charCodeAt(at) === 0x54)) at++;
  if (at < text.length && !parseTime(text, at, moment)) return false;
  moment.setDate(start === 1 ? 0 - year : year, month, day);
  if (moment.zoneOffset !== 0) moment.computeJulian();
  return true;
}
