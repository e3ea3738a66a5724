// The TPC-H queries of a folder that holds 01.sql to 22.sql, and a generate.mjs that prints the data as SQL.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { allRows } from '../engines.mjs';

export function tpchScript(folder, scale) {
  const options = { encoding: 'utf8', maxBuffer: 2 ** 29 };
  return execFileSync(process.execPath, [join(folder, 'generate.mjs'), String(scale)], options);
}

/** A file may create a view before its query and drop it after. Each run prepares the query anew. */
export function tpchWorkloads(folder) {
  const files = readdirSync(folder).filter((file) => /^\d+\.sql$/.test(file));
  return files.sort().map((file) => {
    const text = readFileSync(join(folder, file), 'utf8').replace(/--.*/g, '');
    const statements = text.split(';').filter((sql) => sql.trim() !== '');
    const run = (db) =>
      statements.flatMap((sql) => {
        if (!/^\s*(create|drop)\b/i.test(sql)) return allRows(db, sql);
        db.exec(sql.replace(/create view/i, 'create temp view'));
        return [];
      });
    return { kind: 'tpch', name: `TPC-H ${file.slice(0, -4)}`, setUp: (db) => ({ run: () => run(db) }) };
  });
}
