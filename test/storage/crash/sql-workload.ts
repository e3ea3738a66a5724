import { Connection } from '../../../src/index.ts';
import { sqlite3 } from '../../support/oracle.ts';
import type { DiskImage } from './fault-vfs.ts';
import { Random } from './random.ts';
import type { Workload } from './simulator.ts';

const STEPS = 7;
const SCHEMAS = ['main', 'other'];
const ATTACH = "ATTACH '/b.db' AS other";

function change(random: Random, schema: string): string {
  const table = `${schema}.t`;
  const [n, k] = [2 + random.below(6), random.below(1000)];
  const text = `printf('%.*c', ${random.pick([5, 40, 300, 1500])}, char(${97 + random.below(26)}))`;
  const insert = `INSERT OR REPLACE INTO ${table} (id, a, b)
    SELECT (value * 37 + ${k}) % 200, value * ${k} % 97, ${text} FROM counting WHERE value <= ${random.pick([1, 10, 40])}`;
  const counting = 'WITH RECURSIVE counting(value) AS (SELECT 1 UNION ALL SELECT value + 1 FROM counting LIMIT 40)';
  return random.pick([
    `${counting} ${insert}`,
    `${counting} ${insert}`,
    `UPDATE ${table} SET a = a + ${k}, b = ${text} WHERE id % ${n} = 0`,
    `DELETE FROM ${table} WHERE id % ${n} = 1`,
    `CREATE INDEX IF NOT EXISTS ${schema}.i${n % 2} ON t (${random.pick(['a', 'b, a'])})`,
    `DROP INDEX IF EXISTS ${schema}.i${n % 2}`,
    `DROP TABLE IF EXISTS ${schema}.copy; CREATE TABLE ${schema}.copy AS SELECT * FROM ${table} WHERE id % ${n} = 0`,
    `PRAGMA ${schema}.user_version = ${k}; PRAGMA ${schema}.incremental_vacuum`,
  ]);
}

function transaction(random: Random, schemas: string[]): string {
  const statements = schemas.map((schema) => `CREATE TABLE IF NOT EXISTS ${schema}.t (id INTEGER PRIMARY KEY, a, b)`);
  for (let count = 1 + random.below(4); count > 0; count--) {
    const sql = schemas.map((schema) => change(random, schema)).join('; ');
    statements.push(random.pick([sql, sql, `SAVEPOINT s; ${sql}; RELEASE s`, `SAVEPOINT s; ${sql}; ROLLBACK TO s`]));
  }
  return `BEGIN; ${statements.join('; ')}; ${random.chance(0.9) ? 'COMMIT' : 'ROLLBACK'}`;
}

/** `rows` runs a query and gives arrays of values. */
function describe(rows): string {
  const parts = SCHEMAS.map((schema) => {
    const verdict = rows(`PRAGMA ${schema}.integrity_check`).join();
    if (verdict !== 'ok') throw new Error(verdict);
    const objects = rows(`SELECT type, name, sql FROM ${schema}.sqlite_schema ORDER BY name`);
    const tables = objects
      .filter(([type]) => type === 'table')
      .map(([, name]) => rows(`SELECT * FROM ${schema}.${name}`));
    return [objects, tables, rows(`PRAGMA ${schema}.user_version`), rows(`PRAGMA ${schema}.page_count`)];
  });
  return JSON.stringify(parts);
}

function stateBySqlite(image: DiskImage): string {
  for (const [path, bytes] of image) sqlite3.capi.sqlite3_js_posix_create_file(path, bytes);
  const db = new sqlite3.oo1.DB('/a.db', 'c');
  try {
    db.exec(ATTACH);
    return describe((sql) => db.selectArrays(sql));
  } finally {
    db.close();
    const unlink = sqlite3.wasm.xWrap('sqlite3__wasm_vfs_unlink', 'int', ['sqlite3_vfs*', 'string']);
    for (const path of ['/a.db', '/b.db', ...image.keys()]) unlink(0, path);
  }
}

/** DDL, savepoints, cache spills, VACUUM, auto-vacuum and commits across two files. */
export function sqlWorkload(seed: number): Workload {
  return {
    steps: STEPS,
    stateBySqlite,
    open(vfs, settings) {
      const db = Connection.open('/a.db', { vfs });
      db.executeBatch(ATTACH);
      for (const schema of settings ? SCHEMAS : []) {
        if (db.pragmaValue('page_count', schema) === 0) db.executeBatch(`PRAGMA ${schema}.page_size = 1024`);
        db.executeBatch(`PRAGMA ${schema}.cache_size = 10; PRAGMA ${schema}.journal_mode = ${settings.journalMode};
          PRAGMA ${schema}.synchronous = ${settings.synchronous};
          PRAGMA ${schema}.locking_mode = ${settings.exclusiveLocking ? 'exclusive' : 'normal'}`);
      }
      // Without journal files, a commit to two files is not atomic.
      const mayWriteBoth = !['memory', 'off'].includes(settings?.journalMode);
      const sqlFor = (step, random) => {
        if (step === 0) return `PRAGMA auto_vacuum = ${seed % 3}`;
        if (step > 2 && random.chance(0.2)) return `PRAGMA page_size = ${random.pick([512, 1024, 2048])}; VACUUM`;
        return transaction(random, mayWriteBoth && random.chance(0.35) ? SCHEMAS : ['main']);
      };
      return {
        run(step) {
          try {
            db.executeBatch(sqlFor(step, new Random(seed * 100 + step)));
          } finally {
            if (!db.isAutocommit) db.execute('ROLLBACK');
          }
        },
        state: () => describe((sql) => [...db.query(sql)].map((row) => row.toArray())),
        close: () => db.close(),
      };
    },
  };
}
