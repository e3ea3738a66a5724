import { endOfStatement, isBlank, startOfStatement } from '../../parser/complete.ts';
import { countLineEnds, decodeSavedText } from '../node/saved-text/decode.ts';
import type { InputContext } from '../node/saved-text/input-error.ts';
import { splitLines } from '../node/saved-text/lines.ts';
import type { ScriptReader } from './commands/command.ts';
import { runCommand } from './commands/dispatch.ts';
import { ClosedPipe } from './output/sink.ts';
import { runStatement } from './run-statement.ts';
import { Exit, type Shell } from './shell.ts';

/** A cheap test, which saves lexing a long statement again for each of its lines. */
const MAY_END_STATEMENT = /;\s*(?:$|--|\/\*)/;
const MOST_NESTED_SCRIPTS = 25;

export interface ScriptOrigin {
  /** Typed lines and arguments have no line numbers, and `.bail` does not apply to what is typed. */
  readonly kind: 'keyboard' | 'argument' | 'stream';
  readonly file?: string;
  readonly depth?: number;
}

/** Takes lines, and runs each dot-command and each statement as it becomes complete. */
export class Script {
  private readonly shell: Shell;
  private readonly origin: ScriptOrigin;
  private lineNumber = 0;
  private pending = '';
  /** The line on which `pending` starts. */
  private pendingLine = 1;
  private hasBailed = false;

  constructor(shell: Shell, origin: ScriptOrigin) {
    this.shell = shell;
    this.origin = origin;
  }

  get isMidStatement(): boolean {
    return this.pending !== '';
  }

  discard(): void {
    this.pending = '';
  }

  feed(line: string): void {
    this.lineNumber++;
    if (this.pending === '') this.pendingLine = this.lineNumber;
    if (this.pending !== '') this.addLine(line);
    else if (/^\s*\.[a-z]/i.test(line)) this.command(line.trim());
    else if (!line.startsWith('#') && !isBlank(line)) this.addLine(line);
  }

  private addLine(line: string): void {
    this.pending += `${line}\n`;
    if (MAY_END_STATEMENT.test(line)) this.runCompleteStatements();
    if (line.includes('*/') && isBlank(this.pending)) this.discard();
  }

  /** The last statement needs no semicolon. */
  finish(): void {
    this.runCompleteStatements();
    if (this.pending !== '') this.statement(this.pending.slice(0, -1));
    this.discard();
  }

  /** Reads the lines from bytes. What is left of a statement is dropped if they cannot be read. */
  readAll(chunks: Iterable<Buffer>, encoding?: string): void {
    const { shell } = this;
    const context: InputContext = {
      name: this.origin.file ?? 'standard input',
      option: (_, value) => `.read --encoding ${value} FILE`,
      note: (message) => shell.note(message),
    };
    for (const line of splitLines(decodeSavedText(this.flushing(chunks), context, encoding))) {
      this.feed(line);
      if (shell.isInterrupted || this.hasBailed) return;
    }
    this.finish();
  }

  /** A program at the other end of a pipe may wait for our answer before it sends more. */
  private *flushing(chunks: Iterable<Buffer>): Generator<Buffer> {
    for (const chunk of chunks) {
      yield chunk;
      this.shell.out.flush();
    }
  }

  /** As in `sqlite3`, an error also drops the statements after it on the same line. */
  private runCompleteStatements(): void {
    const text = this.pending;
    let start = 0;
    for (let end = endOfStatement(text); end !== undefined; end = endOfStatement(text, start)) {
      const sql = text.slice(start, end);
      start = this.statement(sql) ? end : text.length;
      this.pendingLine += countLineEnds(sql);
    }
    this.pending = text.slice(start);
    if (start > 0 && isBlank(this.pending)) this.discard();
  }

  private statement(text: string): boolean {
    const { shell } = this;
    const start = startOfStatement(text);
    const sql = text.slice(start);
    if (sql === '' || sql === ';') return true;
    let label = 'Parse error';
    return this.attempt(
      sql,
      () => {
        const statement = shell.db.prepare(sql);
        label = 'Runtime error';
        runStatement(shell, statement);
      },
      () => this.locate(label, this.pendingLine + countLineEnds(text.slice(0, start))),
    );
  }

  private command(line: string): void {
    const read: ScriptReader = (file, chunks, encoding) => {
      const depth = (this.origin.depth ?? 0) + 1;
      if (depth > MOST_NESTED_SCRIPTS)
        throw new Error(`scripts are nested ${MOST_NESTED_SCRIPTS} deep: does one read itself?`);
      new Script(this.shell, { kind: this.origin.kind === 'keyboard' ? 'keyboard' : 'stream', file, depth }).readAll(
        chunks,
        encoding,
      );
    };
    this.attempt(
      line,
      () => runCommand(this.shell, line, read),
      () => this.locate('Error', this.lineNumber),
    );
  }

  private locate(label: string, line: number): string {
    const { kind, file } = this.origin;
    if (file !== undefined) return `${label} near line ${line} of ${file}`;
    return kind === 'stream' ? `${label} near line ${line}` : label;
  }

  /** Runs one statement or command, and reports its failure. */
  private attempt(text: string, run: () => void, label: () => string): boolean {
    const { shell } = this;
    const once = shell.isOutputTemporary ? shell.out : undefined;
    const wasInTransaction = !shell.db.isAutocommit;
    try {
      if (shell.switches.echo) shell.print(text);
      run();
      if (shell.out === once) shell.redirect(shell.stdout);
      return true;
    } catch (error) {
      if (error instanceof Exit || error instanceof ClosedPipe || !(error instanceof Error)) throw error;
      shell.report(label(), error);
      if (wasInTransaction && shell.db.isAutocommit) shell.note('the open transaction was rolled back');
      if (shell.out === once) shell.redirect(shell.stdout);
      this.bailOut();
      return false;
    }
  }

  private bailOut(): void {
    const { kind, file } = this.origin;
    if (kind === 'argument' || (kind === 'stream' && this.shell.switches.bail)) throw new Exit(1);
    // A script that was started from the keyboard stops, and the shell goes on.
    if (file !== undefined && this.shell.switches.bail) this.hasBailed = true;
  }
}
