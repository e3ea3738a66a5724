// Names the thread that holds a lock well enough for another process to tell, later, whether it is certainly dead.
import { readFileSync, readlinkSync, statfsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { attempt, systemCode } from './system-error.ts';

interface Owner {
  /** Digests of the host's name and, on Linux, of the id of this boot. */
  readonly host: string;
  readonly boot: string;
  /** The namespace in which `pid` has its meaning, on Linux. */
  readonly space: string;
  readonly pid: number;
  /** The kernel's id for the thread, or 0 where there is no /proc. */
  readonly thread: number;
  /** When the thread started, in ticks since boot; without /proc, when the process did, in seconds since 1970. */
  readonly start: number;
}

/** ext2 to ext4, XFS, Btrfs, tmpfs, overlayfs, ZFS and F2FS, which only one running kernel can have mounted. */
const LOCAL_FILE_SYSTEMS = new Set([0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010]);
/** Asking for another process's start time without /proc takes a child process, so the answer is kept a while. */
const START_TIME_TTL_MS = 2000;

let self: Owner | undefined;
let lastStartTime: { pid: number; askedAt: number; start: number | undefined } | undefined;

/** This thread's name, fit for a file name. */
export function ownName(): string {
  const { host, boot, space, pid, thread, start } = identify();
  return [host, boot, space, pid, thread, start].join('-');
}

export function describeOwner(name: string): string {
  const owner = parse(name);
  if (owner === undefined) return 'an unknown owner';
  return isNeighbour(owner) ? `process ${owner.pid}` : `process ${owner.pid} of another container, sandbox or machine`;
}

/** False for an owner that is alive, and for one that we cannot see. `folder` holds the lock. */
export function isCertainlyDead(name: string, folder: string): boolean {
  const owner = parse(name);
  if (owner === undefined) return false;
  const me = identify();
  if (owner.boot !== me.boot) return owner.boot !== '0' && me.boot !== '0' && isLocal(folder);
  if (!isNeighbour(owner)) return false;
  if (!processExists(owner.pid)) return true;
  return owner.thread !== 0 && me.thread !== 0 ? hasThreadEnded(owner) : wasPidReused(owner);
}

function isNeighbour(owner: Owner): boolean {
  const me = identify();
  return owner.boot === me.boot && owner.space === me.space && (me.boot !== '0' || owner.host === me.host);
}

function isLocal(folder: string): boolean {
  return LOCAL_FILE_SYSTEMS.has((attempt(() => statfsSync(folder).type) ?? 0) >>> 0);
}

function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== 'ESRCH';
  }
}

function hasThreadEnded({ pid, thread, start }: Owner): boolean {
  try {
    const status = readThreadStatus(`/proc/${pid}/task/${thread}`);
    return status.start !== start || status.state === 'Z' || status.state === 'X';
  } catch (error) {
    // /proc may hide other users' processes, so a missing thread counts only if its process shows.
    return systemCode(error) === 'ENOENT' && attempt(() => readThreadStatus(`/proc/${pid}`)) !== undefined;
  }
}

function readThreadStatus(folder: string): { state: string; start: number } {
  const text = readFileSync(`${folder}/stat`, 'latin1');
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], start: Number(fields[19]) };
}

/** A process that started well after the owner did cannot be the owner. The margin allows for a clock being set. */
function wasPidReused({ pid, thread, start }: Owner): boolean {
  if (thread !== 0 || pid === process.pid) return false;
  if (lastStartTime?.pid !== pid || Date.now() - lastStartTime.askedAt > START_TIME_TTL_MS) {
    lastStartTime = { pid, askedAt: Date.now(), start: attempt(() => askStartTime(pid)) };
  }
  return lastStartTime.start !== undefined && lastStartTime.start > start + 5;
}

function askStartTime(pid: number): number {
  // Loaded here, because it would add milliseconds to every program's start.
  const { execFileSync }: typeof import('node:child_process') = createRequire(process.execPath)('node:child_process');
  const run = (command: string, args: string[]) =>
    execFileSync(command, args, {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
      stdio: 'pipe',
      windowsHide: true,
    }).trim();
  const text =
    process.platform === 'win32'
      ? run('powershell.exe', [
          '-NoProfile',
          '-Command',
          `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')`,
        ])
      : `${run('/bin/ps', ['-o', 'lstart=', '-p', String(pid)])} UTC`;
  return Date.parse(text) / 1000;
}

function identify(): Owner {
  self ??= attempt(identifyThroughProc) ?? {
    // A Mac's name changes with its network.
    host: digest(process.platform === 'darwin' ? '' : (attempt(hostname) ?? '')),
    boot: '0',
    space: '0',
    pid: process.pid,
    thread: 0,
    // The time of the first lock: the process started no later, and whoever reuses its id starts later.
    start: Math.ceil(Date.now() / 1000),
  };
  return self;
}

function identifyThroughProc(): Owner | undefined {
  const [pid, , thread] = readlinkSync('/proc/thread-self').split('/').map(Number);
  if (pid !== process.pid) return undefined;
  return {
    host: '0',
    boot: digest(readFileSync('/proc/sys/kernel/random/boot_id', 'latin1')),
    space: readlinkSync('/proc/self/ns/pid').replace(/\D/g, ''),
    pid,
    thread,
    start: readThreadStatus('/proc/thread-self').start,
  };
}

function parse(name: string): Owner | undefined {
  const match = /^(\w+)-(\w+)-(\d+)-([1-9]\d{0,9})-(\d+)-(\d+)$/.exec(name);
  if (match === null) return undefined;
  const [, host, boot, space, pid, thread, start] = match;
  return { host, boot, space, pid: Number(pid), thread: Number(thread), start: Number(start) };
}

function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `x${(hash >>> 0).toString(36)}`;
}
