import { closeSync, openSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { encodeText } from '../../../storage/value/text-codec.ts';
import { cannotOpen, errorCode, whenReady } from '../../node/saved-text/bytes.ts';

const BUFFER_LENGTH = 1 << 16;

/** The reader has gone, as `head` does: time to stop, with no message. */
export class ClosedPipe extends Error {}

const STYLES = { bold: '1', dim: '2', red: '31', cyan: '36' };
export type Style = keyof typeof STYLES;

/** A place for output. Writes are synchronous, so a slow reader holds the query back and memory stays flat. */
export class Sink {
  readonly isTerminal: boolean;
  private readonly hasColour: boolean;
  private readonly descriptor: number;
  private buffer = '';

  constructor(descriptor: number) {
    this.descriptor = descriptor;
    this.isTerminal = isatty(descriptor);
    this.hasColour = this.isTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  }

  static toFile(path: string): Sink {
    try {
      return new Sink(openSync(path, 'w'));
    } catch (error) {
      throw cannotOpen(path, error);
    }
  }

  paint(style: Style, text: string): string {
    return this.hasColour && text !== '' ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }

  write(text: string): void {
    this.buffer += text;
    if (this.isTerminal || this.buffer.length >= BUFFER_LENGTH) this.flush();
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  flush(): void {
    if (this.buffer === '') return;
    // The engine's encoder gives back the very bytes of a blob, or of text that is not valid UTF-8.
    const bytes = encodeText(this.buffer, 'UTF-8');
    this.buffer = '';
    try {
      for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(this.descriptor, bytes, done));
    } catch (error) {
      throw errorCode(error) === 'EPIPE' ? new ClosedPipe() : error;
    }
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }
}
