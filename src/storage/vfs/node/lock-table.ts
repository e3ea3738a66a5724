// Locks between threads and processes, without fcntl. Each connection owns one slot of a small shared file:
//
//   0  the lock that it holds or is asking for     4  when it began to wait, or 0     8  when it last tried
//
// To raise its lock, a connection writes its slot first and reads the table second, so of two rivals at least one sees
// the other and backs off. That is two system calls. The table is never synced: after a power cut every owner is dead.
import { closeSync, fstatSync, readFileSync, readSync, type Stats, writeSync } from 'node:fs';
import { conflicts, Lock } from '../vfs.ts';
import { type Claim, LockFolder } from './lock-folder.ts';
import { describeOwner } from './lock-owner.ts';
import { attempt } from './system-error.ts';

const SLOT_SIZE = 16;
const WAITING_SINCE = 4;
const LAST_TRIED = 8;
/** A waiter that has not tried for this long has lost its place, so a stopped one holds nobody up. */
const QUEUE_TIMEOUT_MS = 50;
/** Handing over at every commit would slow everyone, so a turn lasts this long, and a waiter waits at least as long. */
const TURN_MS = 10;

/** Milliseconds, cut to 32 bits and never 0. Compare two by their difference. */
function clock(): number {
  return Date.now() | 1;
}

export class LockTable {
  private readonly folder: LockFolder;
  private readonly claim: Claim;
  private readonly fd: number;
  private readonly offset: number;
  private readonly slot = Buffer.alloc(SLOT_SIZE);
  private table = Buffer.alloc(16 * SLOT_SIZE);
  private length = 0;
  private turnEnds = 0;
  /** The owner that last stood in our way. */
  private blocker: string | undefined = undefined;

  /** Undefined if others were in the way just now. Throws the system's error if the folder cannot be written. */
  static join(path: string, database: Stats): LockTable | undefined {
    const folder = new LockFolder(path);
    const entry = folder.enter(database);
    if (entry === undefined) return undefined;
    const table = new LockTable(folder, entry.claim, entry.fd);
    try {
      table.set(Lock.None);
    } catch (error) {
      table.leave();
      throw error;
    }
    return table;
  }

  /** The highest lock that a live owner holds, for a reader that may not write to the folder. */
  static peek(path: string): Lock {
    const folder = new LockFolder(path);
    const table = attempt(() => readFileSync(folder.tablePath));
    if (table === undefined) return Lock.None;
    const claims = attempt(() => folder.liveClaims((slot) => table[Number(slot) * SLOT_SIZE] > Lock.None)) ?? [];
    return Math.max(Lock.None, ...claims.map(({ subject }) => table[Number(subject) * SLOT_SIZE])) as Lock;
  }

  private constructor(folder: LockFolder, claim: Claim, fd: number) {
    this.folder = folder;
    this.claim = claim;
    this.fd = fd;
    this.offset = Number(claim.subject) * SLOT_SIZE;
  }

  get busyHint(): string | undefined {
    if (this.blocker === undefined) return undefined;
    const owner = describeOwner(this.blocker);
    return /^process \d+$/.test(owner)
      ? `a connection in ${owner} holds the lock`
      : `the lock is held by ${owner}; if that is certainly gone, close every connection and delete ${this.folder.path}`;
  }

  /** Whether somebody has deleted the table, so that newcomers no longer see it. */
  get isOrphaned(): boolean {
    return fstatSync(this.fd).nlink === 0;
  }

  set(level: Lock): void {
    this.slot[0] = level;
    writeSync(this.fd, this.slot, 0, SLOT_SIZE, this.offset);
  }

  /** Call after `set(level)`: whether that lock is ours. A new writer also gives way to those who have waited. */
  isGranted(level: Lock, isNewWriter: boolean): boolean {
    this.readTable();
    this.blocker = undefined;
    const startsTurn = isNewWriter && performance.now() > this.turnEnds;
    if ((startsTurn && this.hasEarlierWaiter()) || this.hasConflict(level)) return false;
    if (startsTurn) this.turnEnds = performance.now() + TURN_MS;
    return true;
  }

  setWaiting(waiting: boolean): void {
    const { slot } = this;
    slot.writeInt32LE(waiting ? slot.readInt32LE(WAITING_SINCE) || clock() : 0, WAITING_SINCE);
    slot.writeInt32LE(clock(), LAST_TRIED);
    writeSync(this.fd, slot, 0, SLOT_SIZE, this.offset);
  }

  leave(): void {
    attempt(() => writeSync(this.fd, this.slot.fill(0), 0, SLOT_SIZE, this.offset));
    attempt(() => closeSync(this.fd));
    this.folder.leave(this.claim);
  }

  private readTable(): void {
    for (;;) {
      this.length = readSync(this.fd, this.table, 0, this.table.length, 0);
      if (this.length < this.table.length) return;
      this.table = Buffer.alloc(2 * this.table.length);
    }
  }

  private hasConflict(level: Lock): boolean {
    for (let at = 0; at < this.length; at += SLOT_SIZE) {
      if (at !== this.offset && conflicts(level, this.table[at] as Lock) && this.isHeld(at)) return true;
    }
    return false;
  }

  /** Clears the slot if its owner is dead. It is claimed for that, so that a new owner's lock is never wiped. */
  private isHeld(offset: number): boolean {
    const slot = String(offset / SLOT_SIZE);
    this.blocker = this.folder.liveClaims((subject) => subject === slot)[0]?.owner;
    const claim = this.blocker === undefined ? this.folder.claim(slot) : undefined;
    if (claim === undefined) return true;
    try {
      writeSync(this.fd, new Uint8Array(SLOT_SIZE), 0, SLOT_SIZE, offset);
    } finally {
      this.folder.release(claim);
    }
    return false;
  }

  private hasEarlierWaiter(): boolean {
    for (let at = 0; at + SLOT_SIZE <= this.length; at += SLOT_SIZE) {
      const since = this.table.readInt32LE(at + WAITING_SINCE);
      if (since === 0 || at === this.offset) continue;
      const now = clock();
      const mine = this.slot.readInt32LE(WAITING_SINCE) || now;
      const isActive = Math.abs((now - this.table.readInt32LE(at + LAST_TRIED)) | 0) < QUEUE_TIMEOUT_MS;
      if (isActive && ((now - since) | 0) >= TURN_MS && ((mine - since) | 0) > 0 && this.isHeld(at)) return true;
    }
    return false;
  }
}
