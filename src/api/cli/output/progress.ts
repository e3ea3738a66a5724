import type { Sink } from './sink.ts';

const QUIET_MS = 400;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A line that shows how far a long job has come. It appears only at a terminal, and only once the job is slow. */
export class Progress {
  private readonly sink: Sink;
  private nextDraw = performance.now() + QUIET_MS;
  private drawn = false;

  constructor(sink: Sink) {
    this.sink = sink;
  }

  update(describe: () => string): void {
    if (!this.sink.isTerminal || performance.now() < this.nextDraw) return;
    this.nextDraw = performance.now() + REDRAW_MS;
    this.drawn = true;
    this.sink.write(CLEAR_LINE + this.sink.paint('dim', describe()));
  }

  clear(): void {
    if (this.drawn) this.sink.write(CLEAR_LINE);
    this.drawn = false;
  }
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(done: number, total: number): string {
  return `${Math.min(100, Math.floor((100 * done) / Math.max(1, total)))}%`;
}
