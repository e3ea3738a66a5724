import { SqliteError } from '../../../index.ts';
import { displayWidth, visible } from './display-text.ts';
import { shown } from './result.ts';
import type { Sink } from './sink.ts';

/** How much of a long line to show on each side of the fault. */
const BEFORE = 50;
const AFTER = 24;

/** The line of the fault, with a caret under the place. */
function pointAt(sql: string, offset: number, sink: Sink): string {
  const flat = (text: string): string => visible(text.replaceAll('\t', ' '));
  const place = Math.min(offset, sql.trimEnd().length);
  const before = sql.slice(0, place).split('\n').at(-1)?.trimStart() ?? '';
  const [after] = sql.slice(place).split('\n', 1);
  const left = flat(before.length > BEFORE ? `…${before.slice(-BEFORE).toWellFormed()}` : before);
  const room = AFTER + Math.max(0, BEFORE - before.length);
  const right = flat(after.length > room ? `${after.slice(0, room).toWellFormed()}…` : after);
  return `  ${left}${right}\n  ${' '.repeat(displayWidth(left))}${sink.paint('red', '^--- error here')}\n`;
}

/** A message can quote an unclosed string, which is all the rest of a script. */
const LONGEST_MESSAGE = 1000;

export function writeError(label: string, error: Error, sink: Sink): void {
  const { message } = error;
  const brief = message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message;
  sink.line(`${sink.paint('red', `${label}:`)} ${shown(brief, sink)}`);
  if (error instanceof SqliteError) {
    if (error.sql !== undefined && error.position) sink.write(pointAt(error.sql, error.position.offset, sink));
    if (error.hint !== undefined) sink.line(`  ${sink.paint('cyan', 'hint:')} ${shown(error.hint, sink)}`);
  }
  sink.flush();
}
