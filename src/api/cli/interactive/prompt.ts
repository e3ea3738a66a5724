import { createInterface, type Interface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { Signal } from '../shell.ts';
import { statusAfter } from '../start.ts';
import { HISTORY_SIZE, historyEntries, loadHistory, saveHistory } from './history.ts';
import type { Completions, Reply, Request, WorkerSetup } from './messages.ts';

const PROMPT = 'slight> ';
const CONTINUATION = '   ...> ';

/** The thread at the keyboard: it edits lines, hands them to the worker one at a time, and turns Ctrl-C into a flag. */
export class Prompt {
  private readonly worker: Worker;
  private readonly signals: Int32Array;
  private readonly editor: Interface;
  /** With its results piped away, the shell talks on the standard error. */
  private readonly screen = process.stdout.isTTY ? process.stdout : process.stderr;
  /** Readline's own list, newest first. */
  private history = loadHistory();
  /** Lines that were pasted or typed ahead. */
  private readonly waiting: Request[] = [];
  /** The lines of the unfinished statement. */
  private lines: string[] = [];
  private isBusy = true;
  private isEnding = false;
  private giveCompletions: ((completions: Completions) => void) | undefined;

  constructor(workerFile: URL, setup: WorkerSetup) {
    this.signals = setup.signals;
    this.worker = new Worker(workerFile, { workerData: setup });
    this.worker.on('message', (reply: Reply) => this.receive(reply));
    this.worker.on('error', (error) => this.end(statusAfter(error) ?? 1));
    this.editor = createInterface({
      input: process.stdin,
      output: this.screen,
      prompt: '',
      history: this.history,
      historySize: HISTORY_SIZE,
      completer: (before: string, done: (error: null, result: Completions) => void) =>
        this.isBusy ? done(null, [[], before]) : this.complete(before, (completions) => done(null, completions)),
    });
    this.editor.on('line', (text) => this.enqueue({ kind: 'line', text }));
    this.editor.on('history', (history) => {
      this.history = history;
    });
    this.editor.on('SIGINT', () => this.interrupt());
    this.editor.on('close', () => this.endOfInput());
    process.on('SIGINT', () => this.interrupt());
    this.screen.on('resize', () => Atomics.store(this.signals, Signal.terminalWidth, this.screen.columns));
  }

  private enqueue(request: Request): void {
    this.waiting.push(request);
    if (this.isBusy) return;
    this.isBusy = true;
    // The rest of a paste is echoed first.
    setImmediate(() => this.advance());
  }

  private advance(): void {
    const request = this.waiting.shift();
    this.isBusy = request !== undefined;
    if (request === undefined) {
      this.editor.setPrompt(this.lines.length > 0 ? CONTINUATION : PROMPT);
      this.editor.prompt(true);
      return;
    }
    if (request.kind === 'line') this.lines.push(request.text);
    this.editor.setPrompt('');
    // The unfinished last line of a paste is shown again with the next prompt.
    if (this.editor.line !== '') this.screen.write('\r\x1b[K');
    this.worker.postMessage(request);
  }

  private receive(reply: Reply): void {
    if (reply.kind === 'closed') this.end(reply.status);
    else if (reply.kind === 'completions') this.giveCompletions?.(reply.completions);
    else {
      Atomics.store(this.signals, Signal.interrupt, 0);
      Atomics.store(this.signals, Signal.stop, 0);
      if (!reply.isMidStatement) this.remember();
      this.advance();
    }
  }

  private remember(): void {
    const entries = historyEntries(this.lines);
    const typed = this.lines.filter((line) => line.trim() !== '').reverse();
    if (entries.length < typed.length && typed.every((line, i) => this.history[i] === line)) {
      this.history.splice(0, typed.length, ...entries);
    }
    saveHistory(entries);
    this.lines = [];
  }

  private complete(before: string, done: (completions: Completions) => void): void {
    this.giveCompletions = ([candidates, typed]) => {
      // Readline can only add to what was typed, so one candidate in another case is put in by hand.
      if (candidates.length === 1 && !candidates[0].startsWith(typed)) {
        done([[], typed]);
        for (const _ of typed) this.editor.write(null, { name: 'backspace' });
        this.editor.write(candidates[0]);
      } else {
        done([candidates.map((word) => typed + word.slice(typed.length)), typed]);
      }
    };
    const statement = [...this.lines, this.editor.line].join('\n');
    this.worker.postMessage({ kind: 'complete', before, statement } satisfies Request);
  }

  /** Stops what is running, or else drops what has been typed. */
  private interrupt(): void {
    this.waiting.length = 0;
    if (this.isBusy) {
      // A second Ctrl-C must not stop the rollback that the first began.
      if (Atomics.exchange(this.signals, Signal.stop, 1) === 0) Atomics.store(this.signals, Signal.interrupt, 1);
      if (this.isEnding) this.waiting.push({ kind: 'close' });
      return;
    }
    const typed = this.editor.line;
    this.editor.write(null, { ctrl: true, name: 'e' });
    this.editor.write(null, { ctrl: true, name: 'u' });
    const advice = typed === '' && this.lines.length === 0 ? '  (to leave, press Ctrl-D or enter .quit)' : '';
    this.screen.write(`${typed}^C${advice}\n`);
    this.enqueue({ kind: 'cancel' });
  }

  private endOfInput(): void {
    if (this.isEnding) return;
    this.isEnding = true;
    this.screen.write('\n');
    this.enqueue({ kind: 'close' });
  }

  private end(status: number): void {
    process.exitCode = status;
    this.isEnding = true;
    this.editor.close();
  }
}
