import { describe, expect, test } from 'vitest';
import { lockBytePage } from '../../../src/storage/format/header.ts';
import { copyDatabase, serializeDatabase } from '../../../src/storage/pager/copy-database.ts';
import { openFilePager, openMemoryPager, openTemporaryPager } from '../../../src/storage/pager/open-pager.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';
import { FaultVfs } from '../crash/fault-vfs.ts';
import { Random } from '../crash/random.ts';
import { changeAtRandom, commitFills, committedFills, fillPage, readFills } from './page-model.ts';

function openFile(vfs = new MemoryVfs(), journalMode = 'delete') {
  const pager = openFilePager(vfs, '/a.db', { readOnly: false, create: true });
  pager.setJournalMode(journalMode);
  return pager;
}

const code = (name) => expect.objectContaining({ code: name });
const counting = (length) => Array.from({ length }, (_, i) => i % 256);

describe.each([
  ['in memory', () => openMemoryPager()],
  ['temporary', () => openTemporaryPager(new MemoryVfs())],
  ...['delete', 'persist', 'memory'].map((mode) => [
    `in a file with journal mode ${mode}`,
    () => openFile(undefined, mode),
  ]),
])('a database that is %s', (_, open) => {
  test('follows the model through spills, savepoints, truncation and rollbacks', () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = new Random(seed);
      const pager = open();
      pager.setPageSize(512);
      pager.settings.cacheSize = 10;
      let committed = [];
      for (let i = 0; i < 8; i++) {
        pager.beginWrite();
        const fills = changeAtRandom(pager, committed, random.pick([5, 50, 400]), random);
        expect(readFills(pager), `seed ${seed}`).toEqual(fills);
        if (random.chance(0.6)) {
          pager.commit();
          committed = fills;
        }
        pager.endRead();
        expect(committedFills(pager), `seed ${seed}`).toEqual(committed);
      }
    }
  });

  test('undoes a savepoint whose images outgrow memory', () => {
    const pager = open();
    pager.setPageSize(65536);
    commitFills(pager, counting(300));
    pager.beginWrite();
    pager.openSavepoint();
    for (let number = 1; number <= 300; number++) {
      pager.spillIfFull();
      fillPage(pager, number, 7);
    }
    pager.rollbackToSavepoint(0);
    expect(readFills(pager)).toEqual(counting(300));
    pager.endRead();
    expect(committedFills(pager)).toEqual(counting(300));
  });

  test.each([
    [512, 4096],
    [4096, 512],
    [1024, 1024],
  ])('is replaced whole, from pages of %i bytes to pages of %i', (before, after) => {
    const [target, source] = [open(), openMemoryPager()];
    target.setPageSize(before);
    target.settings.cacheSize = 10;
    source.setPageSize(after);
    commitFills(target, new Array(45).fill(9));
    commitFills(source, counting(21));
    for (const commit of [false, true]) {
      source.beginRead();
      target.beginWrite();
      copyDatabase(source, target);
      if (commit) target.commit();
      target.endRead();
      expect(committedFills(target)).toEqual(commit ? counting(21) : new Array(45).fill(9));
      expect(target.pageSize).toBe(commit ? after : before);
    }
    target.beginRead();
    expect(committedFills(openMemoryPager(serializeDatabase(target)))).toEqual(counting(21));
  });

  test('refuses to grow past its maximum page count', () => {
    const pager = open();
    pager.settings.maxPageCount = 2;
    expect(() => commitFills(pager, [1, 2, 3])).toThrow(code('SQLITE_FULL'));
  });

  test('calls a page that does not exist corrupt', () => {
    const pager = open();
    commitFills(pager, [1]);
    pager.beginRead();
    for (const number of [0, 2, -1, 2 ** 32 - 1]) expect(() => pager.getPage(number)).toThrow(code('SQLITE_CORRUPT'));
  });
});

test('an evicted page can still be read and changed', () => {
  const pager = openFile();
  pager.settings.cacheSize = 10;
  commitFills(pager, counting(100));
  pager.beginWrite();
  const held = pager.getPage(5);
  pager.releaseMemory();
  expect(pager.getPage(5)).not.toBe(held);
  pager.makeWritable(held);
  held.data.fill(77);
  pager.commit();
  pager.releaseMemory();
  expect(readFills(pager)[4]).toBe(77);
});

test('only a page that nobody holds is reused', () => {
  const vfs = new MemoryVfs();
  commitFills(openFile(vfs), counting(200));
  const pager = openFile(vfs);
  pager.settings.cacheSize = 10;
  pager.beginRead();
  const [borrowed, given] = [pager.borrowPage(5), pager.getPage(7)];
  borrowed.borrowers++;
  const seen = new Set();
  for (let number = 10; number <= 200; number++) {
    const page = pager.borrowPage(number);
    expect([page.number, page.data[200]]).toEqual([number, number - 1]);
    seen.add(page);
  }
  expect(seen.size).toBeLessThan(20);
  expect([borrowed.number, borrowed.data[200], given.number, given.data[200]]).toEqual([5, 4, 7, 6]);
});

test('a new page steps over the lock-byte page', () => {
  const pager = openMemoryPager();
  pager.beginWrite();
  pager.pageCount = lockBytePage(pager.pageSize) - 1;
  expect(pager.appendPage().number).toBe(2 ** 30 / 4096 + 2);
});

test('a temporary database makes no file until it spills', () => {
  const vfs = new FaultVfs();
  commitFills(openTemporaryPager(vfs), counting(100));
  expect(vfs.calls).toBe(0);
});

test.each([
  ['delete', 0, []],
  ['delete', 1, ['journal', 'folder', 'database']],
  ['delete', 2, ['journal', 'folder', 'journal', 'database']],
  ['delete', 3, ['journal', 'folder', 'journal', 'database', 'folder']],
  ['truncate', 2, ['journal', 'folder', 'journal', 'database', 'journal']],
  ['persist', 1, ['journal', 'folder', 'database', 'journal']],
  ['memory', 2, ['database']],
])('journal mode %s with synchronous %i syncs %j', (mode, synchronous, expected) => {
  const vfs = new FaultVfs();
  const pager = openFile(vfs, mode);
  pager.settings.synchronous = synchronous;
  const syncs = [];
  vfs.onCall = (kind, path) => {
    if (kind === 'syncDirectory') syncs.push('folder');
    if (kind === 'sync') syncs.push(path.endsWith('-journal') ? 'journal' : 'database');
  };
  commitFills(pager, [1, 2]);
  expect(syncs).toEqual(expected);
});

test('a persistent journal is cut to its limit, and goes when the mode changes', () => {
  const vfs = new MemoryVfs();
  const pager = openFile(vfs, 'persist');
  pager.settings.journalSizeLimit = 1000;
  commitFills(pager, counting(5));
  commitFills(pager, counting(5));
  expect(vfs.openExisting('/a.db-journal').size()).toBe(1000);
  pager.setJournalMode('delete');
  expect(vfs.exists('/a.db-journal')).toBe(false);
});
