import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';

const EQUAL_VALUES = "1, 1.0, 0, -0.0, 0.5, NULL, 'a', 'A', 'a ', 'longer text', 'LONGER TEXT', '😀', x'00', 1 << 60";

const idsOf = (db, sql) =>
  db
    .prepare(sql)
    .all()
    .map(({ id }) => id);

test.each(['a', 'a DESC', 'a COLLATE NOCASE', 'a COLLATE RTRIM DESC', 'b DESC, a', 'b', 'b, id DESC'])(
  'a new index on (%s) has equal keys in rowid order',
  (columns) => {
    const db = Connection.openInMemory();
    const choices = EQUAL_VALUES.split(', ').map((value, i) => `WHEN ${i} THEN ${value}`);
    db.executeBatch(`CREATE TABLE t(id INTEGER PRIMARY KEY, a, b);
      INSERT INTO t SELECT value * 7919 % 3001 - 1500, CASE value % ${choices.length} ${choices.join(' ')} END, value % 3
        FROM generate_series(1, 3000);
      CREATE INDEX i ON t(${columns})`);
    expect(idsOf(db, `SELECT id FROM t INDEXED BY i ORDER BY ${columns}`)).toEqual(
      idsOf(db, `SELECT id FROM t NOT INDEXED ORDER BY ${columns}, id`),
    );
    expect(db.prepare('PRAGMA integrity_check').all()).toEqual([{ integrity_check: 'ok' }]);
  },
);

test('equal keys stay in rowid order when the sort spills', () => {
  const vfs = new MemoryVfs();
  const db = Connection.openInMemory({ vfs });
  db.executeBatch('CREATE TABLE t AS SELECT value AS id, value % 3 AS a FROM generate_series(1, 600)');
  const openTemporary = vfs.openTemporary.bind(vfs);
  let filesOpened = 0;
  vfs.openTemporary = () => {
    filesOpened++;
    return openTemporary();
  };
  db.executeBatch("CREATE INDEX i ON t(a, printf('%100000d', a))");
  expect(filesOpened).toBeGreaterThan(0);
  expect(idsOf(db, 'SELECT id FROM t INDEXED BY i WHERE a = 1')).toEqual(
    Array.from({ length: 200 }, (_, i) => 3 * i + 1),
  );
}, 30_000);
