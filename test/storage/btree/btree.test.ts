import { describe, expect, test } from 'vitest';
import { HeaderField } from '../../../src/storage/format/header.ts';
import { TreeFixture } from './tree-fixture.ts';

const range = (count) => Array.from({ length: count }, (_, i) => i + 1);
/** The same numbers in an order with no pattern that a tree could notice. */
const scattered = (count) => range(count).sort((a, b) => ((Math.sin(a) * 1e4) % 1) - ((Math.sin(b) * 1e4) % 1));
const pagesInUse = ({ pager, btree }) => pager.pageCount - btree.getMeta(HeaderField.freelistCount);

describe('the use of space', () => {
  test.each([
    ['ascending', range(5000), 0.9],
    ['descending', range(5000).reverse(), 0.7],
    ['scattered', scattered(5000), 0.7],
  ])('%s keys fill their pages well', (_, keys, fill) => {
    const db = new TreeFixture({ pageSize: 1024 });
    for (const key of keys) db.keyed.insert([key + 1000, 'x'.repeat(12)]);
    const cellWithPointer = 20;
    expect((keys.length * cellWithPointer) / (pagesInUse(db) - 3) / 1024).toBeGreaterThan(fill);
    db.verify();
  });

  test.each([
    ['ascending', range(3000)],
    ['descending', range(3000).reverse()],
    ['scattered', scattered(3000)],
  ])('deleting in %s order merges pages, and in the end frees all but the roots', (_, ids) => {
    const db = new TreeFixture();
    for (const id of range(3000)) db.putRow(id, `row ${id}`);
    const full = pagesInUse(db);
    for (const id of ids) if (id % 20 !== 0) db.deleteRow(id);
    expect(pagesInUse(db)).toBeLessThan(full / 4);
    db.verify();
    for (const id of ids) db.deleteRow(id);
    expect(pagesInUse(db)).toBe(4);
    db.verify();
  });

  test('free pages are used before the file grows', () => {
    const db = new TreeFixture();
    db.putRow(1, 'x'.repeat(100_000));
    const { pageCount } = db.pager;
    db.deleteRow(1);
    db.putRow(2, 'y'.repeat(100_000));
    expect(db.pager.pageCount).toBe(pageCount);
    db.verify();
  });

  test('secure delete leaves no trace of deleted rows', () => {
    const db = new TreeFixture({ secureDelete: 'on' });
    for (const id of scattered(300)) db.putRow(id, (id % 3 === 0 ? 'public' : 'secret').repeat(1 + (id % 7) ** 3));
    for (const id of scattered(300)) if (id % 3 !== 0) db.deleteRow(id);
    db.verify();
    const text = Buffer.from(db.image()).toString('latin1');
    expect([text.includes('public'), text.includes('secret')]).toEqual([true, false]);
  });
});

describe('page 1, which is smaller than the rest', () => {
  test.each([20, 250, 380, 420, 470, 2000])('grows and shrinks with rows of %i bytes', (size) => {
    const db = new TreeFixture();
    const schema = db.tableCursor(1);
    const view = (n) => ['view', `v${n}`, `v${n}`, 0, `CREATE VIEW v${n} AS SELECT '${'x'.repeat(size)}'`];
    for (const id of range(3)) if (schema.seek(id)) schema.delete();
    for (const root of db.roots.splice(1).reverse()) db.btree.dropTree(root);
    for (const id of scattered(80)) schema.insert(id, view(id));
    for (const id of range(80)) {
      if (id % 20 === 0 || id > 75) db.verify();
      expect(schema.seek(id)).toBe(true);
      schema.delete();
    }
    expect(pagesInUse(db)).toBe(1);
    db.verify();
  });
});

describe('cursors', () => {
  test('a scan can overwrite each row with a longer one', () => {
    const { table, btree, roots } = new TreeFixture();
    for (const id of range(500)) table.insert(id, [null, id]);
    const visited = [];
    for (let more = table.first(); more; more = table.next()) {
      visited.push(table.rowid);
      table.insert(table.rowid, [null, 'x'.repeat(table.rowid)]);
    }
    expect(visited).toEqual(range(500));
    expect(btree.checkStructure(roots, 10)).toEqual({ errors: [], entryCounts: [3, 500, 0, 0] });
  });

  test.each([
    [[0, 2], [7, 'xyz'], true],
    [[1], [null], true],
    [[0, 2], [7, 'longer'], false],
    [[0], [1000], false],
    [[3], [0], false],
  ])('patching fields %j with %j works in place: %s', (fields, values, isInPlace) => {
    const { table } = new TreeFixture();
    const row = [5, 1, 'abc'];
    table.insert(1, row);
    table.file.encoder.encode(values);
    expect(table.patchFields(fields)).toBe(isInPlace);
    const read = [];
    table.readFields(read);
    expect(read).toEqual(row.map((old, i) => (isInPlace && fields.includes(i) ? values[fields.indexOf(i)] : old)));
  });

  test('a reader sees its row change and disappear under it', () => {
    const db = new TreeFixture();
    const reader = db.tableCursor();
    for (const id of range(3)) db.putRow(id, 'old');
    reader.seek(2);
    db.putRow(2, 'new');
    expect(reader.field(1)).toBe('new');
    db.deleteRow(2);
    expect([reader.hasEntry(), reader.field(1), reader.next(), reader.rowid]).toEqual([false, undefined, true, 3]);
  });

  test('a closed cursor does not trust pages that have changed since', () => {
    const db = new TreeFixture();
    const reader = db.tableCursor();
    db.putRow(1, 'a');
    reader.seek(1);
    reader.close();
    for (const id of range(500)) db.putRow(id, 'b');
    reader.open();
    expect([reader.seek(400), reader.nextRowid()]).toEqual([true, 501]);
  });

  test('leading fields are read without the overflow pages of later ones', () => {
    const { keyed } = new TreeFixture();
    keyed.insert(['key', 'x'.repeat(50_000)]);
    keyed.first();
    expect([keyed.field(0), keyed.needsLoad]).toEqual(['key', true]);
    expect([keyed.field(1).length, keyed.needsLoad]).toEqual([50_000, false]);
  });

  test('a key prefix finds the ends of a run of equal entries', () => {
    const db = new TreeFixture();
    for (const id of scattered(900)) db.putRow(id, Math.ceil(id / 300));
    const landing = (seek) => db.index[seek]([2]) && db.index.rowid();
    expect(['seekLT', 'seekGE', 'seekLE', 'seekGT'].map(landing)).toEqual([900, 301, 600, 1]);
  });

  test.each([
    [undefined, 1],
    [-5, -4],
    [Number.MAX_SAFE_INTEGER, 2n ** 53n],
    [2n ** 63n - 2n, 2n ** 63n - 1n],
  ])('after the rowid %s comes %s', (largest, next) => {
    const db = new TreeFixture();
    if (largest !== undefined) db.putRow(largest, null);
    expect(db.table.nextRowid()).toBe(next);
  });

  test('after the largest integer comes an unused positive rowid', () => {
    const db = new TreeFixture();
    db.putRow(2n ** 63n - 1n, null);
    const rowid = db.table.nextRowid();
    expect([rowid > 0, db.table.seek(rowid)]).toEqual([true, false]);
  });
});

describe('whole trees', () => {
  test('clearing one counts its entries and frees its pages', () => {
    const db = new TreeFixture();
    for (const id of range(400)) db.putRow(id, 'x'.repeat(id * 2));
    expect([db.btree.clearTree(db.roots[1]), db.btree.clearTree(db.roots[2])]).toEqual([400, 400]);
    expect(pagesInUse(db)).toBe(4);
    db.verify();
  });

  test.each([
    [50, 5],
    [6000, 1],
    [6000, 10],
    [6000, 3000],
  ])('the estimates for %i rows with %i of each value are within a factor of 1.5', (count, repeats) => {
    const db = new TreeFixture();
    for (const id of scattered(count)) db.putRow(id, Math.ceil(id / repeats));
    const errors = [
      db.btree.estimateEntries(db.roots[1]) / count,
      db.btree.estimateEntries(db.roots[2]) / count,
      db.btree.estimateRepeats(db.roots[2], db.index.fields, 1) / repeats,
    ];
    for (const error of errors) expect(Math.max(error, 1 / error)).toBeLessThan(1.5);
  });

  test.each([0, 300, 6000])('a sample of %i rows is spread over all of them', (count) => {
    const db = new TreeFixture({ pageSize: 4096 });
    for (const id of range(count)) db.putRow(id, id);
    for (const isIndex of [false, true]) {
      const ids = db.btree.sampleRecords(db.roots[isIndex ? 2 : 1], isIndex).map(({ fields }) => fields[1]);
      expect(new Set(ids).size).toBeGreaterThanOrEqual(Math.min(count, 450));
      expect(Math.abs(ids.filter((id) => id <= count / 2).length - ids.length / 2)).toBeLessThan(50);
    }
  });

  test('a copy holds the same entries', () => {
    const [source, copy] = [new TreeFixture(), new TreeFixture({ pageSize: 1024 })];
    for (const id of scattered(400)) source.putRow(id, 'x'.repeat(id * 2));
    for (const root of source.roots.slice(1)) copy.btree.copyTree(source.btree, root, root);
    copy.verify((oracle) => expect(oracle.rows('SELECT count(*), sum(length(v)) FROM t')).toEqual(['400|160400']));
  });

  test('auto-vacuum keeps the roots together, and reports one that it moves', () => {
    const db = new TreeFixture({ autoVacuum: 'full' });
    for (const id of range(300)) db.putRow(id, 'x'.repeat(id * 3));
    const added = range(120).map(() => db.btree.createTree('table'));
    expect(added).toEqual(range(126).filter((page) => page > 5 && page !== 105));
    const last = db.tableCursor(126);
    for (const id of range(50)) last.insert(id, ['x'.repeat(id * 20)]);
    last.close();
    expect(db.btree.dropTree(6)).toBe(126);
    for (const root of added.slice(1, -1).reverse()) expect(db.btree.dropTree(root)).toBe(undefined);
    expect(db.btree.checkStructure([...db.roots, 6], 10)).toEqual({ errors: [], entryCounts: [3, 300, 300, 0, 50] });
    db.btree.dropTree(6);
    db.verify((oracle) => expect(oracle.rows('PRAGMA freelist_count')).toEqual(['0']));
  });
});
