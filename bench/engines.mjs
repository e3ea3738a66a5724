// Each engine behind one small interface, through its own public API and in the way that its users would call it.
import { readFileSync } from 'node:fs';

export const ENTRY = new URL('../dist/index.js', import.meta.url);

function slight(name, compile) {
  return {
    name,
    opensFiles: true,
    async load() {
      const { Connection, t } = await import(ENTRY);
      return (path) => {
        const db = path ? Connection.open(path, { compile }) : Connection.openInMemory({ compile });
        return slightDatabase(db, t);
      };
    },
  };
}

function slightDatabase(db, t) {
  return {
    exec: (sql) => db.executeBatch(sql),
    prepare(sql) {
      const statement = db.prepare(sql);
      return {
        run: (params) => statement.execute(params),
        get: (params) => statement.first(params),
        all: (params) => statement.all(params),
        iterate(params, types) {
          const shape = Object.fromEntries(Object.entries(types).map(([column, type]) => [column, t[type]]));
          return statement.query(params).as(shape);
        },
        free() {},
      };
    },
    defineHalve: () => db.createScalarFunction('halve', { nArg: 1 }, (call) => call.get(0) / 2),
    defineSums() {
      const sum = { init: () => 0, step: (call, total) => total + call.get(0), finalize: (total) => total };
      const inverse = (call, total) => total - call.get(0);
      db.createAggregateFunction('my_sum', { nArg: 1 }, sum);
      db.createWindowFunction('moving_sum', { nArg: 1 }, { ...sum, value: sum.finalize, inverse });
    },
    close: () => db.close(),
  };
}

function nativeDatabase(db) {
  return {
    exec: (sql) => db.exec(sql),
    prepare(sql) {
      const statement = db.prepare(sql);
      return {
        run: (params) => statement.run(params),
        get: (params) => statement.get(params),
        all: (params) => statement.all(params),
        iterate: (params) => statement.iterate(params),
        free() {},
      };
    },
    defineHalve: () => db.function('halve', (value) => value / 2),
    defineSums() {
      const sum = { start: 0, step: (total, value) => total + value };
      db.aggregate('my_sum', sum);
      db.aggregate('moving_sum', { ...sum, inverse: (total, value) => total - value });
    },
    close: () => db.close(),
  };
}

function wasmDatabase(db) {
  return {
    exec: (sql) => db.exec(sql),
    prepare(sql) {
      const statement = db.prepare(sql);
      return {
        run: (params) => statement.run(params),
        get(params) {
          const row = statement.getAsObject(params);
          statement.reset();
          return row;
        },
        all(params) {
          const rows = [];
          for (statement.bind(params); statement.step(); ) rows.push(statement.getAsObject());
          return rows;
        },
        *iterate(params) {
          for (statement.bind(params); statement.step(); ) yield statement.getAsObject();
        },
        free: () => statement.free(),
      };
    },
    defineHalve: () => db.create_function('halve', (value) => value / 2),
    defineSums: () => db.create_aggregate('my_sum', { init: () => 0, step: (total, value) => total + value }),
    close: () => db.close(),
  };
}

export const OURS = 'slight-ts';
export const INTERPRETER = 'interpreter';
export const NATIVE = 'better-sqlite3';
export const WASM = 'sql.js';

/** `load` gives a function that opens a path, or a database in memory. sql.js can only read a file into memory. */
export const ENGINES = [
  slight(OURS, 'auto'),
  slight(INTERPRETER, 'never'),
  {
    name: NATIVE,
    opensFiles: true,
    async load() {
      const { default: Database } = await import('better-sqlite3');
      return (path) => nativeDatabase(new Database(path ?? ':memory:'));
    },
  },
  {
    name: WASM,
    opensFiles: false,
    async load() {
      const { Database } = await (await import('sql.js')).default();
      return (path) => wasmDatabase(new Database(path && readFileSync(path)));
    },
  },
];

/** The engines' defaults differ, so every setting that bears on speed is given. */
export function configure(db, { cacheKib }) {
  db.exec(`PRAGMA page_size = 4096; PRAGMA cache_size = ${-cacheKib}; PRAGMA journal_mode = DELETE;
    PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = OFF`);
  return db;
}

export function allRows(db, sql) {
  const statement = db.prepare(sql);
  const rows = statement.all([]);
  statement.free();
  return rows;
}
