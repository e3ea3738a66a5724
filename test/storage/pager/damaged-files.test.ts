import { expect, test } from 'vitest';
import { SqliteError } from '../../../src/error.ts';
import { encodeSuperPointer } from '../../../src/storage/pager/journal-format.ts';
import { openFilePager, openMemoryPager } from '../../../src/storage/pager/open-pager.ts';
import { FaultVfs } from '../crash/fault-vfs.ts';
import { Random } from '../crash/random.ts';
import { commitFills, committedFills, fillPage } from './page-model.ts';

const open = (disk) => openFilePager(disk, '/a.db', { readOnly: false, create: true });
const ORIGINAL = new Array(40).fill(1);

function committedDisk() {
  const disk = new FaultVfs();
  const pager = open(disk);
  pager.setPageSize(512);
  commitFills(pager, ORIGINAL);
  return { disk, pager };
}

/** A database and a hot journal of several segments. */
function crashedImage() {
  const { disk, pager } = committedDisk();
  pager.settings.cacheSize = 10;
  pager.beginWrite();
  for (let number = 1; number <= 50; number++) {
    pager.spillIfFull();
    fillPage(pager, number, 2);
  }
  return disk.crash('kill');
}

test.each([
  ['text', () => new TextEncoder().encode('id,name\n1,Ann\n'), 'SQLITE_NOTADB'],
  ['encrypted', (bytes) => new Random(1).bytes(bytes.length), 'SQLITE_NOTADB'],
  ['all zeros', (bytes) => bytes.fill(0), 'SQLITE_NOTADB'],
  ['of an impossible page size', (bytes) => bytes.fill(3, 16, 17), 'SQLITE_NOTADB'],
  ['of a later format', (bytes) => bytes.fill(3, 19, 20), 'SQLITE_NOTADB'],
  ['cut short', (bytes) => bytes.slice(0, 5000), 'SQLITE_CORRUPT'],
])('a file that is %s is refused and left as it is', (_, spoil, code) => {
  const bytes = spoil(committedDisk().disk.crash('kill').get('/a.db'));
  const disk = new FaultVfs(new Map([['/a.db', bytes]]));
  for (const pager of [open(disk), openMemoryPager(bytes)]) {
    expect(() => pager.beginRead()).toThrow(expect.objectContaining({ code }));
    expect(() => pager.beginWrite()).toThrow(expect.objectContaining({ code }));
  }
  expect(disk.crash('kill')).toEqual(new Map([['/a.db', bytes]]));
});

test('a damaged journal gives no hang and no error but a SqliteError', () => {
  const image = crashedImage();
  let opened = 0;
  for (let seed = 0; seed < Number(process.env.FUZZ_RUNS ?? 1500); seed++) {
    const journal = new Random(seed).damage(image.get('/a.db-journal'));
    const pager = open(new FaultVfs(new Map([...image, ['/a.db-journal', journal]])));
    try {
      pager.beginRead();
      for (let number = 1; number <= Math.min(pager.pageCount, 100); number++) pager.getPage(number);
      opened++;
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(SqliteError);
    }
  }
  expect(opened).toBeGreaterThan(0);
});

test('a journal that points to some other file as its super-journal does not get that file deleted', () => {
  const image = crashedImage();
  image.set('/a.db-journal', Buffer.concat([image.get('/a.db-journal'), encodeSuperPointer('/notes.txt', 512)]));
  const disk = new FaultVfs(image.set('/notes.txt', Buffer.from('/a.db-journal\0')));
  expect(committedFills(open(disk))).toEqual(ORIGINAL);
  expect([...disk.files.keys()]).toEqual(['/a.db', '/notes.txt']);
});
