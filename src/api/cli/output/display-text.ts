// Text as a terminal shows it.
import stringWidth from 'string-width';

const PRINTABLE_ASCII = /^[ -~]*$/;
/** Control characters other than tab and line feed, marks that reorder text, and halves of a character. */
const UNSEEN = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069\p{Cs}]/gu;
const CONTROL_PICTURES = 0x2400;
const TAB_STOP = 8;

/** Data must not be able to move the cursor or change the terminal's state. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x20) return String.fromCharCode(CONTROL_PICTURES + code);
    return code === 0x7f ? '␡' : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

export function displayWidth(text: string): number {
  return PRINTABLE_ASCII.test(text) ? text.length : stringWidth(text);
}

export function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  return line.split('\t').reduce((done, part) => done + ' '.repeat(TAB_STOP - (displayWidth(done) % TAB_STOP)) + part);
}

export type Alignment = 'left' | 'right' | 'centre';

/** `shown` is the text as it will be written, where that has colour. */
export function pad(text: string, width: number, alignment: Alignment, shown = text): string {
  const spare = Math.max(0, width - displayWidth(text));
  const before = { left: 0, right: spare, centre: spare >> 1 }[alignment];
  return ' '.repeat(before) + shown + ' '.repeat(spare - before);
}

let segmenter: Intl.Segmenter | undefined;
/** `Intl.Segmenter` takes quadratic time on a long text. */
const SEGMENTED_LENGTH = 512;

function* characters(line: string): Generator<string> {
  if (PRINTABLE_ASCII.test(line)) return yield* line;
  segmenter ??= new Intl.Segmenter();
  for (let start = 0; start < line.length; ) {
    const part = Array.from(segmenter.segment(line.slice(start, start + SEGMENTED_LENGTH)), ({ segment }) => segment);
    // The last may go on in the next part.
    if (part.length > 1 && start + SEGMENTED_LENGTH < line.length) part.pop();
    start += part.join('').length;
    yield* part;
  }
}

/** Breaks a line after a space where it can, and between characters where it must. */
export function wrap(line: string, width: number): string[] {
  if (line.length * 2 <= width || (line.length < SEGMENTED_LENGTH && displayWidth(line) <= width)) return [line];
  const lines: string[] = [];
  let current = '';
  let used = 0;
  for (const character of characters(line)) {
    const size = displayWidth(character);
    if (used + size > width && current !== '') {
      const cut = character === ' ' ? current.length : current.lastIndexOf(' ') + 1 || current.length;
      lines.push(current.slice(0, cut));
      current = current.slice(cut);
      used = displayWidth(current);
      if (character === ' ') continue;
    }
    current += character;
    used += size;
  }
  return [...lines, current];
}
