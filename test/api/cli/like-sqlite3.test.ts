import { describe, expect, test } from 'vitest';
import { hasShell } from '../../support/sqlite-shell.ts';
import { workspace } from './slight.ts';

const SETUP = `
CREATE TABLE t(a, "b c");
INSERT INTO t VALUES (1, 'x y'), (2.5, 'a,"b'), (NULL, ''), (-9223372036854775808, 'é' || char(10) || 'z'), (100.0, 'it''s');
CREATE TABLE "order"(id INTEGER PRIMARY KEY AUTOINCREMENT, g AS (id + 1), v);
CREATE INDEX i ON t(a);
CREATE VIEW v AS SELECT a FROM t;
`;

describe.skipIf(!hasShell)('beside sqlite3', () => {
  test.each([['-list'], ['-csv'], ['-csv', '-header'], ['-json'], ['-header', '-separator', '::']])(
    '%s %s writes the same',
    (...flags) => {
      const { run, native } = workspace();
      const script = `${SETUP} SELECT * FROM t; SELECT * FROM t WHERE 0;\n.mode csv\n.nullvalue none\nSELECT * FROM t;`;
      expect(run(flags, script)).toEqual(native(flags, script));
    },
  );

  test("each loads the other's dump, with equal content", () => {
    const { run, native } = workspace();
    const awkward = `
      INSERT INTO "order"(id, v) VALUES (5, x'00ff'), (6, 0.1 + 0.2), (7, 'a\\n' || char(13, 10) || '\\r;'), (8, -1e999), (9, 0);
      DELETE FROM "order" WHERE id = 9;
      CREATE TABLE k(a PRIMARY KEY, b) WITHOUT ROWID; INSERT INTO k VALUES ('.quit', 1);
      CREATE TRIGGER r AFTER INSERT ON t BEGIN DELETE FROM k; END;
      ANALYZE;`;
    const content = `SELECT * FROM t; SELECT id, g, hex(v), typeof(v), v = 0.1 + 0.2 FROM "order"; SELECT * FROM k;
      SELECT * FROM sqlite_sequence; SELECT * FROM sqlite_stat1 ORDER BY 1, 2;
      SELECT type, name, sql FROM sqlite_master ORDER BY name; PRAGMA integrity_check;`;
    native(['a.db'], SETUP + awkward);
    expect(native(['b.db'], run(['a.db', '.dump']).stdout).stderr).toBe('');
    expect(run(['c.db'], native(['a.db', '.dump']).stdout).stderr).toBe('');
    const expected = native(['a.db', content]);
    expect(expected.stdout).toMatch(/order\|9[\s\S]*ok\n$/);
    expect(native(['b.db', content])).toEqual(expected);
    expect(native(['c.db', content])).toEqual(expected);
  });

  test('a dump keeps a full-text table, text with NULs, and a view that ends in a comment', () => {
    const { run, native } = workspace();
    const setup = `CREATE VIRTUAL TABLE f USING fts5(body); INSERT INTO f VALUES ('red fox');
      CREATE TABLE t AS SELECT CAST(x'6100ff' AS TEXT) AS a; CREATE VIEW v AS SELECT 1 -- one\n; CREATE VIEW w AS SELECT 2;`;
    native(['a.db'], setup);
    native(['b.db'], run(['a.db', '.dump']).stdout);
    expect(native(['b.db', "SELECT * FROM f('fox'); SELECT hex(a) FROM t; SELECT * FROM v, w"]).stdout).toBe(
      'red fox\n6100FF\n1|2\n',
    );
  });
});

test('the listings and the other modes are laid out as in sqlite3', () => {
  const modes = ['line', 'column', 'table', 'markdown', 'quote', 'insert t'].map(
    (mode) => `.mode ${mode}\nSELECT * FROM t LIMIT 2;`,
  );
  expect(
    workspace().run([], `${SETUP}.tables\n.indexes t\n.schema t\n${modes.join('\n')}`).stdout,
  ).toBe(`order  t      v    
i
CREATE TABLE t(a, "b c");
CREATE INDEX i ON t(a);
    a = 1
  b c = x y

    a = 2.5
  b c = a,"b
a    b c 
---  ----
1    x y 
2.5  a,"b
+-----+------+
|  a  | b c  |
+-----+------+
| 1   | x y  |
| 2.5 | a,"b |
+-----+------+
|  a  | b c  |
|-----|------|
| 1   | x y  |
| 2.5 | a,"b |
1,'x y'
2.5,'a,"b'
INSERT INTO t VALUES(1,'x y');
INSERT INTO t VALUES(2.5,'a,"b');
`);
});
