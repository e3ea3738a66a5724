// Linux lists every fcntl lock in /proc/locks, which shows what native SQLite is doing with a file:
//
//   1: POSIX  ADVISORY  READ 4242 fe:00:1234567 1073741826 1073742335
//                            pid  device:inode  first byte last byte
import { openSync, readFileSync, readSync } from 'node:fs';
import { Lock } from '../vfs.ts';
import { attempt } from './system-error.ts';

const PENDING_BYTE = 0x40000000;
const RESERVED_BYTE = PENDING_BYTE + 1;
const SHARED_FIRST = PENDING_BYTE + 2;
/** The kernel hands the list over a page at a time, so a much shorter read is the last. */
const SHORT_READ = 1024;
const LINE = /^\d+: (?:POSIX|OFDLCK) +\w+ +(READ|WRITE) +(-?\d+) +(\w+):(\w+):(\d+) +(\d+) +(\d+|EOF)$/gm;

export interface FileId {
  readonly device: bigint;
  readonly inode: bigint;
}

/** Undefined until first needed; null where there is no such file. */
let procLocks: number | null | undefined;
let buffer = Buffer.alloc(0);

function readProcLocks(): string | undefined {
  if (procLocks === undefined)
    procLocks = (process.platform === 'linux' ? attempt(() => openSync('/proc/locks', 'r')) : undefined) ?? null;
  if (procLocks === null) return undefined;
  for (let length = 0; ; ) {
    if (length === buffer.length) buffer = Buffer.concat([buffer], length + 16384);
    const count = readSync(procLocks, buffer, length, buffer.length - length, length);
    length += count;
    if (count < SHORT_READ && length < buffer.length) return length === 0 ? '' : buffer.toString('latin1', 0, length);
  }
}

interface HeldLock {
  readonly pid: number;
  readonly level: Lock;
}

function locksOn(file: FileId): HeldLock[] | undefined {
  const text = readProcLocks();
  if (text === undefined) return undefined;
  if (text === '' || !text.includes(`:${file.inode} `)) return [];
  return [...text.matchAll(LINE)]
    .filter(([, , , major, minor, inode]) => BigInt(inode) === file.inode && mayBeDevice(file.device, major, minor))
    .map(([, kind, pid, , , , first, last]) => ({
      pid: Number(pid),
      level: levelOf(kind, Number(first), last === 'EOF' ? Number.POSITIVE_INFINITY : Number(last)),
    }));
}

/** On Btrfs and overlayfs, `stat` gives a made-up device that is not the one in /proc/locks, and is not mounted. */
function mayBeDevice(device: bigint, majorHex: string, minorHex: string): boolean {
  const major = (device >> 8n) & 0xfffn;
  const minor = (device & 0xffn) | ((device >> 12n) & 0xffffff00n);
  if (major === BigInt(`0x${majorHex}`) && minor === BigInt(`0x${minorHex}`)) return true;
  if (major !== 0n) return false;
  const mounts = attempt(() => readFileSync('/proc/self/mountinfo', 'latin1')) ?? '';
  return !new RegExp(`^\\d+ \\d+ 0:${minor} .* - (?!btrfs|overlay)`, 'm').test(mounts);
}

function levelOf(kind: string, first: number, last: number): Lock {
  if (last < PENDING_BYTE) return Lock.None;
  if (kind === 'READ') return Lock.Shared;
  if (last >= SHARED_FIRST) return Lock.Exclusive;
  return first >= RESERVED_BYTE ? Lock.Reserved : Lock.Pending;
}

/** The highest lock that native SQLite holds on the file; undefined where that cannot be seen. */
export function nativeLockOn(file: FileId): Lock | undefined {
  return locksOn(file)?.reduce<number>((highest, { level }) => Math.max(highest, level), Lock.None) as Lock | undefined;
}

/** Whether closing a descriptor of the file would drop a lock of a native SQLite in this process. */
export function isLockedByThisProcess(file: FileId): boolean {
  return attempt(() => locksOn(file)?.some(({ pid }) => pid === process.pid)) === true;
}
