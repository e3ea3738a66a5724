// Runs a workload on the fault VFS, and cuts it at every call: once by a crash, and once by a failure of that call.
import { SqliteError } from '../../../src/error.ts';
import { type CrashModel, type DiskImage, FaultVfs } from './fault-vfs.ts';
import { Random } from './random.ts';

export interface Settings {
  journalMode: 'delete' | 'truncate' | 'persist' | 'memory' | 'off';
  synchronous: number;
  exclusiveLocking: boolean;
}

export interface Session {
  /** Runs one transaction, the same each time, and leaves none open even if it throws. */
  run(step: number): void;
  /** All the content, after a check of its structure. */
  state(): string;
  close(): void;
}

export interface Workload {
  steps: number;
  open(vfs: FaultVfs, settings?: Settings): Session;
  /** The state to which real SQLite recovers these files. */
  stateBySqlite?(image: DiskImage): string;
}

const SETUPS = [
  { journalMode: 'delete', synchronous: 2, model: 'chaotic' },
  { journalMode: 'persist', synchronous: 2, model: 'chaotic' },
  { journalMode: 'delete', synchronous: 3, model: 'chaotic', forgetsDeletes: true },
  { journalMode: 'truncate', synchronous: 2, model: 'chaotic' },
  { journalMode: 'delete', synchronous: 0, model: 'kill' },
  // These three may lose the last commit to a power cut, as SQLite documents, but never half of it.
  { journalMode: 'delete', synchronous: 2, model: 'chaotic', forgetsDeletes: true, mayLoseLast: true },
  { journalMode: 'truncate', synchronous: 1, model: 'ordered', mayLoseLast: true },
  { journalMode: 'delete', synchronous: 1, model: 'ordered', forgetsDeletes: true, mayLoseLast: true },
  { journalMode: 'persist', synchronous: 1, model: 'ordered' },
  // These two promise nothing after a crash, but must survive a failed call.
  { journalMode: 'memory', synchronous: 2 },
  { journalMode: 'off', synchronous: 0 },
];

export class Simulation {
  counts = { crashes: 0, crashesInRecovery: 0, faults: 0, comparedWithSqlite: 0 };
  ignoresSync = (_path: string) => false;
  /** The share of calls at which to cut. */
  density = 1;
  workload: Workload;
  seed: number;
  random: Random;
  setup;
  settings: Settings;
  /** `states[i]` and `images[i]` are from before step i. */
  states: string[] = [];
  images: DiskImage[] = [];

  constructor(workload: Workload, seed: number) {
    this.workload = workload;
    this.seed = seed;
    this.random = new Random(seed);
    this.setup = SETUPS[seed % SETUPS.length];
    this.settings = { ...this.setup, exclusiveLocking: this.random.chance(0.15) };
  }

  run() {
    this.record();
    if (this.setup.model) this.crashEverywhere();
    for (let step = 0; step < this.workload.steps; step++) this.failEverywhere(step);
    return this.counts;
  }

  disk(image?: DiskImage): FaultVfs {
    return Object.assign(new FaultVfs(image), {
      ignoresSync: this.ignoresSync,
      forgetsDeletes: !!this.setup.forgetsDeletes,
    });
  }

  record() {
    const disk = this.disk();
    const session = this.workload.open(disk, this.settings);
    for (let step = 0; step <= this.workload.steps; step++) {
      this.states.push(session.state());
      this.images.push(disk.crash('kill'));
      if (step < this.workload.steps) session.run(step);
    }
    session.close();
  }

  crashEverywhere() {
    const disk = this.disk();
    const session = this.workload.open(disk, this.settings);
    // A run of steps that change nothing leaves the same commit as the last one.
    const lastCommit = (step) =>
      this.setup.mayLoseLast ? this.states.slice(0, step).findLast((state) => state !== this.states[step]) : undefined;
    for (let step = 0; step < this.workload.steps; step++) {
      const cuts = [];
      disk.onCall = (kind, path) => {
        if (!this.random.chance(this.density)) return;
        cuts.push({
          image: disk.crash(this.setup.model, this.random),
          where: `step ${step}, before ${kind} of ${path}`,
        });
      };
      session.run(step);
      disk.onCall = () => {};
      for (const { image, where } of cuts)
        this.checkCrash(image, [this.states[step], this.states[step + 1], lastCommit(step)], where);
      const allowed = [this.states[step + 1], lastCommit(step + 1)];
      for (let i = 0; i < 3; i++)
        this.checkCrash(disk.crash(this.setup.model, this.random), allowed, `after step ${step}`);
    }
    session.close();
  }

  checkCrash(image: DiskImage, allowed: string[], where: string) {
    this.counts.crashes++;
    const disk = this.disk(image);
    const cuts = [];
    const model: CrashModel = this.setup.model;
    disk.onCall = (kind) => {
      if (['write', 'truncate', 'sync', 'delete', 'syncDirectory'].includes(kind) && this.random.chance(0.05)) {
        cuts.push(disk.crash(model, this.random));
      }
    };
    const state = this.reopen(disk, where);
    this.expect(allowed.includes(state), `a state from neither before nor after the transaction, ${where}`);
    for (const cut of cuts) {
      this.counts.crashesInRecovery++;
      this.expect(this.reopen(this.disk(cut), where) === state, `another state after a crash in recovery, ${where}`);
    }
    if (this.workload.stateBySqlite === undefined) return;
    this.counts.comparedWithSqlite++;
    this.expect(this.workload.stateBySqlite(image) === state, `real SQLite recovers to another state, ${where}`);
  }

  failEverywhere(step: number) {
    for (let nth = 1; ; nth++) if (this.random.chance(this.density) && !this.failCall(step, nth)) return;
  }

  /** Returns false if the step makes fewer than `nth` calls. */
  failCall(step: number, nth: number): boolean {
    const disk = this.disk(this.images[step]);
    const session = this.workload.open(disk, this.settings);
    const fault = this.random.pick(['full', 'io', 'short'] as const);
    // Without a journal file, a rollback that fails too cannot be finished later.
    const lasting = this.setup.model !== undefined && this.random.chance(0.4);
    const first = disk.calls + nth;
    let where: string;
    disk.onCall = (kind, path) => {
      if (disk.calls < first || (disk.calls > first && !lasting)) return undefined;
      where ??= `step ${step}, ${lasting ? 'lasting' : 'single'} ${fault} fault at ${kind} of ${path}`;
      return fault;
    };
    let allowed = [this.states[step + 1]];
    try {
      session.run(step);
    } catch (error) {
      if (where === undefined || !(error instanceof SqliteError)) throw error;
      this.expect(/^SQLITE_(IOERR|FULL|CANTOPEN)/.test(error.code), `${error.code}, ${where}`);
      allowed = [this.states[step], this.states[step + 1]];
    }
    disk.onCall = () => {};
    if (where !== undefined) this.checkAfterFault(disk, session, step, allowed, where);
    session.close();
    return where !== undefined;
  }

  checkAfterFault(disk: FaultVfs, session: Session, step: number, allowed: string[], where: string) {
    this.counts.faults++;
    const killed = disk.crash('kill');
    const state = session.state();
    this.expect(allowed.includes(state), `the connection sees a wrong state, ${where}`);
    this.expect(this.reopen(this.disk(killed), where) === state, `the file and the connection differ, ${where}`);
    if (state === this.states[step + 1]) return;
    session.run(step);
    this.expect(session.state() === this.states[step + 1], `a second try goes wrong, ${where}`);
  }

  reopen(disk: FaultVfs, where: string): string {
    try {
      const session = this.workload.open(disk);
      const state = session.state();
      session.close();
      return state;
    } catch (cause) {
      throw new Error(`seed ${this.seed}: the file does not reopen, ${where}: ${cause.message} ${cause.hint ?? ''}`, {
        cause,
      });
    }
  }

  expect(condition: boolean, problem: string) {
    if (!condition) throw new Error(`seed ${this.seed} (${JSON.stringify(this.settings)}): ${problem}`);
  }
}

export const SETUP_COUNT = SETUPS.length;
