import { linkSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openFilePager } from '../../../src/storage/pager/open-pager.ts';
import { StaleReadError } from '../../../src/storage/pager/stale-read.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';
import { ownName } from '../../../src/storage/vfs/node/lock-owner.ts';
import { NodeVfs } from '../../../src/storage/vfs/node/node-vfs.ts';
import { Lock } from '../../../src/storage/vfs/vfs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { commitFills, committedFills, fillPage, readFills } from '../pager/page-model.ts';

const code = (name) => expect.objectContaining({ code: name });
const BUSY = code('SQLITE_BUSY');

function open(path, vfs = new NodeVfs()) {
  const pager = openFilePager(vfs, path, { readOnly: false, create: true });
  onTestFinished(() => pager.close());
  return pager;
}

describe.each([
  ['on disk', NodeVfs],
  ['in the memory VFS', MemoryVfs],
])('connections to one file %s', (_, Vfs) => {
  function connect() {
    const [vfs, path] = [new Vfs(), join(scratchFolder(), 'a.db')];
    const pagers = [open(path, vfs), open(path, vfs), open(path, vfs)];
    commitFills(pagers[0], [1, 2, 3]);
    return pagers;
  }

  test('read beside one writer, and do not see its changes', () => {
    const [a, b] = connect();
    a.beginWrite();
    fillPage(a, 2, 9);
    expect(committedFills(b)).toEqual([1, 2, 3]);
    expect(() => b.beginWrite()).toThrow(BUSY);
    a.commit();
    expect(committedFills(b)).toEqual([1, 9, 3]);
  });

  test('hold a commit back while they read, and the waiting commit keeps new readers out', () => {
    const [a, b, c] = connect();
    b.beginRead();
    a.beginWrite();
    fillPage(a, 2, 9);
    expect(() => a.commit()).toThrow(BUSY);
    expect(() => c.beginRead()).toThrow(BUSY);
    b.endRead();
    a.commit();
    expect(committedFills(c)).toEqual([1, 9, 3]);
  });

  test('are kept out by an exclusive transaction, even with a warm cache', () => {
    const [a, b] = connect();
    committedFills(b);
    a.beginWrite(true);
    expect(() => b.beginRead(true)).toThrow(BUSY);
  });

  test('are kept out between transactions in the exclusive locking mode', () => {
    const [a, b] = connect();
    a.settings.exclusiveLocking = true;
    commitFills(a, [4]);
    expect(() => b.beginRead()).toThrow(BUSY);
    a.settings.exclusiveLocking = false;
    committedFills(a);
    expect(committedFills(b)).toEqual([4, 2, 3]);
  });

  test('call the busy handler until the lock is free, but not where waiting could deadlock', () => {
    const [a, b] = connect();
    const calls = [];
    b.settings.busyHandler = (attempts) => {
      if (calls.push(attempts) === 3) a.endRead();
      return true;
    };
    a.beginWrite();
    b.beginRead();
    expect(() => b.beginWrite()).toThrow(BUSY);
    b.endRead();
    b.beginWrite();
    expect(calls).toEqual([0, 1, 2]);
  });

  test('keep a large transaction in memory while a reader is in the way', () => {
    const [a, b] = connect();
    a.settings.cacheSize = 10;
    b.beginRead();
    a.beginWrite();
    for (let number = 1; number <= 50; number++) {
      a.spillIfFull();
      fillPage(a, number, 7);
    }
    expect(readFills(b)).toEqual([1, 2, 3]);
    b.endRead();
    a.commit();
    expect(committedFills(b)).toEqual(new Array(50).fill(7));
  });

  test('count the commits of others, not their own, in the data version', () => {
    const [a, b] = connect();
    const before = a.dataVersion;
    commitFills(a, [5]);
    committedFills(a);
    expect(a.dataVersion).toBe(before);
    commitFills(b, [6]);
    committedFills(a);
    expect(a.dataVersion).toBe(before + 1);
  });

  test('never mix two commits in a read that took no lock', async () => {
    const [a, b] = connect();
    committedFills(b);
    // Long enough for the file's stamp to settle, so that pages are read with no lock too.
    await setTimeout(60);
    for (let i = 0; i < 2; i++) {
      b.endRead();
      b.releaseMemory();
      b.beginRead(true);
      expect(b.getPage(2).data[200]).toBe(2);
    }
    b.endRead();
    b.beginRead(true);
    commitFills(a, [7, 8, 9]);
    expect(b.getPage(2).data[200]).toBe(2);
    expect(() => b.getPage(3)).toThrow(StaleReadError);
    b.endRead();
    b.beginRead(true);
    expect(readFills(b)).toEqual([7, 8, 9]);
  });
});

describe('the lock folder', () => {
  test.each([
    ['a symbolic link', symlinkSync],
    ['a hard link', linkSync],
  ])('is shared with %s to the file', (_, link) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'a.db'), '');
    link(join(folder, 'a.db'), join(folder, 'b.db'));
    open(join(folder, 'a.db')).beginWrite();
    expect(() => open(join(folder, 'b.db')).beginWrite()).toThrow(BUSY);
  });

  test('goes when the last connection closes', () => {
    const folder = scratchFolder();
    const pagers = Array.from({ length: 40 }, () => open(join(folder, 'a.db')));
    for (const pager of pagers) pager.beginRead();
    pagers[39].beginWrite();
    expect(() => pagers[0].beginWrite()).toThrow(BUSY);
    for (const pager of pagers) pager.close();
    expect(readdirSync(folder)).toEqual(['a.db']);
  });

  test('is made again if somebody deletes it', () => {
    const path = join(scratchFolder(), 'a.db');
    const a = open(path);
    commitFills(a, [1]);
    rmSync(`${path}-lock`, { recursive: true });
    open(path).beginWrite();
    expect(() => a.beginWrite()).toThrow(BUSY);
  });

  // host, boot, namespace, process, thread, start time
  const owner = (changes) => Object.assign(ownName().split('-'), changes).join('-');

  test.runIf(process.platform === 'linux').each([
    ['that has exited', { 3: '4194303', 4: '4194303' }, true],
    ['whose process id now belongs to another', { 5: '1' }, true],
    ['whose thread has ended', { 4: '4194303' }, true],
    ['that is alive', {}, false],
    ['in a container that we cannot see into', { 2: '1', 3: '4194303' }, false],
  ])('recovers, or not, the lock of an owner %s', (_, changes, recovered) => {
    const path = join(scratchFolder(), 'a.db');
    mkdirSync(`${path}-lock`);
    writeFileSync(`${path}-lock/1.${owner(changes)}.x`, '');
    writeFileSync(`${path}-lock/table`, new Uint8Array(32).fill(Lock.Exclusive, 16, 17));
    const write = () => commitFills(open(path), [1]);
    if (recovered) expect(write).not.toThrow();
    else
      expect(write).toThrow(expect.objectContaining({ code: 'SQLITE_BUSY', hint: expect.stringContaining('process') }));
  });
});

test('a file that was moved while open is not written', () => {
  const path = join(scratchFolder(), 'a.db');
  const pager = open(path);
  commitFills(pager, [1]);
  renameSync(path, `${path}.old`);
  expect(() => commitFills(pager, [2])).toThrow(code('SQLITE_READONLY_DBMOVED'));
});
