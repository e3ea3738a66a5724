import { Connection, SqliteError, type Statement } from '../../index.ts';
import type { Value } from '../../storage/value/value.ts';
import { csvModule } from '../node/csv/table.ts';
import type { ResultRow } from '../rows/row.ts';
import { writeError } from './output/error-report.ts';
import { Progress } from './output/progress.ts';
import { type Destination, type Format, shown } from './output/result.ts';
import { Sink } from './output/sink.ts';

/** The places in the array that the thread at the keyboard shares with the one that runs statements. */
export const Signal = {
  /** The engine's `interruptFlag`, which it clears. */
  interrupt: 0,
  /** Ctrl-C again, for the shell's own loops. It stays set until the next line is typed. */
  stop: 1,
  terminalWidth: 2,
} as const;

export function createSignals(): Int32Array {
  const signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Signal).length));
  signals[Signal.terminalWidth] = 80;
  return signals;
}

/** Thrown to leave the shell. */
export class Exit extends Error {
  readonly status: number | undefined;

  constructor(status?: number) {
    super('exit');
    this.status = status;
  }
}

/** The state that statements and dot-commands share: the database, the settings and the places for output. */
export class Shell {
  db: Connection;
  readonly stdout = new Sink(1);
  readonly stderr = new Sink(2);
  readonly progress = new Progress(this.stderr);
  readonly format: Format = {
    mode: this.stdout.isTerminal ? 'box' : 'list',
    headers: undefined,
    separator: '|',
    rowSeparator: '\n',
    nullText: undefined,
    table: 'table',
    widths: [],
  };
  readonly switches = { bail: false, changes: false, echo: false, eqp: false, timer: false };
  /** A separator that the user chose, which `.import` then uses instead of finding one. */
  inputSeparator: string | undefined;
  /** Box mode is only the terminal's default until the user picks a mode: a file gets list mode. */
  isModeChosen = false;
  isReadOnly: boolean;
  hasFailed = false;
  /** Where results go. */
  out = this.stdout;
  /** Results return to the standard output after the next statement or command. */
  isOutputTemporary = false;
  private readonly signals: Int32Array;

  constructor(path: string | undefined, readOnly: boolean, signals: Int32Array) {
    this.signals = signals;
    this.isReadOnly = readOnly;
    this.db = this.connect(path, readOnly);
  }

  private connect(path = ':memory:', readOnly: boolean): Connection {
    // Foreign keys are off, as in `sqlite3`, whose scripts count on that.
    const options = { readOnly, foreignKeys: false, interruptFlag: this.signals };
    const inMemory = path === ':memory:' || path === '';
    const db = inMemory
      ? Connection.openInMemory(options)
      : Connection.open(path, { ...options, uri: path.startsWith('file:') });
    db.createModule(
      'csv',
      csvModule((message) => this.note(message)),
    );
    return db;
  }

  /** The present database stays open if the other cannot be opened. */
  open(path: string | undefined, readOnly: boolean): void {
    const db = this.connect(path, readOnly);
    this.closeDatabase();
    this.db = db;
    this.isReadOnly = readOnly;
  }

  private closeDatabase(): void {
    if (!this.db.isAutocommit) this.note('the open transaction was rolled back');
    this.db.close();
  }

  close(): void {
    try {
      this.redirect(this.stdout);
    } finally {
      this.closeDatabase();
    }
  }

  redirect(sink: Sink, temporary = false): void {
    const old = this.out;
    this.out = sink;
    this.isOutputTemporary = temporary;
    if (old === this.stdout) old.flush();
    else old.close();
  }

  get destination(): Destination {
    const { out, format } = this;
    if (out.isTerminal) return { sink: out, format, width: Atomics.load(this.signals, Signal.terminalWidth) };
    return {
      sink: out,
      format: this.isModeChosen ? format : { ...format, mode: 'list' },
      width: Number.POSITIVE_INFINITY,
    };
  }

  /** Writes a line that may hold names or other text from the database. */
  print(text: string): void {
    this.out.line(shown(text, this.out));
  }

  note(message: string): void {
    this.beforeMessage();
    this.stderr.line(`${this.stderr.paint('cyan', 'Note:')} ${shown(message, this.stderr)}`);
    this.stderr.flush();
  }

  report(label: string, error: Error): void {
    this.hasFailed = true;
    this.beforeMessage();
    writeError(label, error, this.stderr);
  }

  private beforeMessage(): void {
    this.progress.clear();
    this.stdout.flush();
  }

  get isInterrupted(): boolean {
    return Atomics.load(this.signals, Signal.stop) !== 0;
  }

  /** For loops that run outside any one statement. */
  checkInterrupt(): void {
    if (!this.isInterrupted) return;
    // Left set, the flag would also stop the rollback that follows.
    Atomics.store(this.signals, Signal.interrupt, 0);
    throw new SqliteError('SQLITE_INTERRUPT');
  }

  /** A statement's rows in the engine's own values, which keep whole REALs and the bytes of text that is not valid. */
  *rows(statement: Statement): Generator<readonly Value[]> {
    for (const row of statement.query()) {
      this.checkInterrupt();
      yield (row as ResultRow).values;
    }
  }
}
