// A busy thread sees no signal, so the database lives here and the main thread stays free to hear Ctrl-C.
import { existsSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { Script } from '../script.ts';
import type { Shell } from '../shell.ts';
import { closeShell, openShell, runStartupFlags, statusAfter } from '../start.ts';
import { describeVersion } from '../version.ts';
import { complete } from './completion.ts';
import type { Reply, Request, WorkerSetup } from './messages.ts';

const DIRECTIONS = 'Enter .help for commands, .quit to leave.';
/** What people type from the habit of other shells. */
const ASKS_THE_WAY = /^\s*(?:help|quit|exit|\?|\\[q?])[\s;]*$/i;

function greet(shell: Shell, file: string | undefined, isNew: boolean): void {
  const { stdout } = shell;
  stdout.line(`${stdout.paint('bold', `SQLite ${describeVersion()}`)}. ${DIRECTIONS}`);
  if (!shell.db.path) stdout.line('This database is in memory: .backup FILE saves it, and .open FILE opens another.');
  else if (isNew) stdout.line(`${file} is a new, empty database.`);
}

class Session {
  private shell: Shell | undefined;
  private script: Script | undefined;

  start({ args, signals }: WorkerSetup): Reply {
    const isNew = args.file !== undefined && !args.file.startsWith('file:') && !existsSync(args.file);
    const shell = openShell(args, signals);
    this.shell = shell;
    this.script = new Script(shell, { kind: 'keyboard' });
    greet(shell, args.file, isNew);
    runStartupFlags(shell, args);
    return this.ready();
  }

  answer(request: Request): Reply {
    const { shell, script } = this;
    if (request.kind === 'close' || !shell || !script) return this.close(0);
    if (request.kind === 'complete') {
      return { kind: 'completions', completions: complete(shell.db, request.before, request.statement) };
    }
    if (request.kind === 'cancel') script.discard();
    else if (!script.isMidStatement && ASKS_THE_WAY.test(request.text)) shell.stdout.line(DIRECTIONS);
    else script.feed(request.text);
    return this.ready();
  }

  private ready(): Reply {
    this.shell?.out.flush();
    this.shell?.stdout.flush();
    return { kind: 'ready', isMidStatement: this.script?.isMidStatement ?? false };
  }

  close(status: number): Reply {
    return { kind: 'closed', status: closeShell(this.shell) ?? status };
  }
}

export function serve(): void {
  const session = new Session();
  const respond = (work: () => Reply): void => {
    let reply: Reply;
    try {
      reply = work();
    } catch (error) {
      reply = session.close(statusAfter(error) ?? 0);
    }
    parentPort?.postMessage(reply);
    if (reply.kind === 'closed') parentPort?.close();
  };
  parentPort?.on('message', (request: Request) => respond(() => session.answer(request)));
  respond(() => session.start(workerData));
}
