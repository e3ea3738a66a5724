import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it, vi } from 'vitest';
import * as api from '../../src/index.ts';
import { Oracle } from '../support/oracle.ts';
import { collectGarbage, column, expectFailure, names, onBothTiers, scratchPath } from './tiers.ts';

const { Connection } = api;

it('exports only what is promised', () => {
  expect(Object.keys(api).sort()).toEqual(['Connection', 'SqliteError', 'default', 'json', 'real', 't']);
});

onBothTiers('opening', ({ open, sample, compile }) => {
  it('takes a path or a URL, and knows its path', () => {
    const path = scratchPath('a b#é%.db');
    sample(path).close();
    for (const uri of [false, true]) {
      const db = open(pathToFileURL(path), { uri });
      expect([db.path, db.isOpen, names(db).length]).toEqual([path, true, 3]);
    }
    expect([sample(':memory:').path, sample('').path, Connection.openInMemory({ compile }).path]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it.each([[{ create: false }], [{ readOnly: true }]])('with %o creates no file', (options) => {
    const path = scratchPath();
    expectFailure(() => open(path, options), 'SQLITE_CANTOPEN');
    expect(existsSync(path)).toBe(false);
  });

  it.each([
    ['', { readOnly: true }],
    ['?mode=ro', {}],
    ['?immutable=1&mine=x#fragment', {}],
  ])('refuses writes with %j and %o', (query, options) => {
    const path = scratchPath();
    sample(path).close();
    const db = open(`file:${path}${query}`, { uri: true, ...options });
    expect(names(db)).toHaveLength(3);
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_READONLY');
  });

  it.each([
    ['?mode=rw', {}, 'SQLITE_CANTOPEN'],
    ['?mode=fast', {}, 'SQLITE_ERROR'],
    ['?cache=none', {}, 'SQLITE_ERROR'],
    ['?vfs=unix-dotfile', {}, 'SQLITE_ERROR'],
    ['?nolock=1', {}, 'SQLITE_ERROR'],
    ['?mode=rwc', { readOnly: true }, 'SQLITE_PERM'],
  ])('refuses the URI parameters %s', (query, options, code) => {
    expectFailure(() => open(`file:${scratchPath()}${query}`, { uri: true, ...options }), code);
  });

  it('shares a named database in memory until its last connection closes', () => {
    const uri = 'file:shared?mode=memory&cache=shared';
    const [first, second] = [sample(uri, { uri: true }), open(uri, { uri: true })];
    expect(open('file:shared?mode=memory', { uri: true }).tableExists('user')).toBe(false);
    first.close();
    expect([names(second).length, second.path]).toEqual([3, undefined]);
    second.close();
    expect(open(uri, { uri: true }).tableExists('user')).toBe(false);
  });

  it('can refuse a symbolic link', () => {
    const path = scratchPath();
    sample(path);
    symlinkSync(path, `${path}.link`);
    expect(names(open(`${path}.link`))).toHaveLength(3);
    expectFailure(() => open(`${path}.link`, { noFollow: true }), 'SQLITE_CANTOPEN_SYMLINK');
  });

  it('enforces foreign keys and refuses double-quoted strings unless told otherwise', () => {
    const sql = 'CREATE TABLE pet (owner REFERENCES user); INSERT INTO pet VALUES (9)';
    expectFailure(() => sample().executeBatch(sql), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    sample(':memory:', { foreignKeys: false }).executeBatch(sql);
    expectFailure(() => open().prepare('SELECT "x"'), 'SQLITE_ERROR', 'no such column');
    expect(column(open(':memory:', { doubleQuotedStrings: true }), 'SELECT "x"')).toEqual(['x']);
  });

  it.each([
    [{ readonly: true }],
    [{ readOnly: 1 }],
    [{ compile: 'yes' }],
    [{ busyTimeout: -1 }],
    [{ queryTimeout: 0 }],
    [{ interruptFlag: [0] }],
    [{ vfs: {} }],
  ])('refuses the options %o', (options) => expectFailure(() => open(':memory:', options), 'SQLITE_MISUSE'));

  it.each([[1], [null], [new URL('about:blank')]])('refuses the path %o', (path) =>
    expectFailure(() => open(path), 'SQLITE_MISUSE'),
  );
});

onBothTiers('closing', ({ open, sample, compile }) => {
  it('happens when a connection is collected, which rolls back and frees its locks', async () => {
    const path = scratchPath();
    const db = sample(path, { busyTimeout: 0 });
    const abandon = () => {
      const dropped = Connection.open(path, { compile });
      dropped.executeBatch('BEGIN; DELETE FROM user WHERE id = 1');
      dropped.query('SELECT * FROM user').next();
    };
    abandon();
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_BUSY');
    await vi.waitFor(async () => {
      await collectGarbage();
      db.execute('DELETE FROM user WHERE id = 2');
    }, 30_000);
    expect(names(open(path))).toEqual(['Ada', 'Cy']);
  });

  it('happens at the end of a scope, and then every use says so', () => {
    const db = sample();
    const statement = db.prepare('SELECT 1');
    {
      using _ = db;
    }
    db.close();
    expect(db.isOpen).toBe(false);
    const calls = [
      () => statement.all(),
      () => statement.bind([]),
      () => db.prepare('SELECT 1'),
      () => db.executeBatch(''),
      () => db.transaction(),
      () => db.tableExists('user'),
      () => db.pragmaValue('page_size'),
      () => db.createScalarFunction('f', {}, () => 1),
      () => db.createCollation('c', () => 0),
      () => db.setTrace(null),
      () => db.serialize(),
      () => db.backup(scratchPath()),
    ];
    for (const call of calls) expect(expectFailure(call, 'SQLITE_MISUSE', 'closed').hint).toBeDefined();
  });
});

onBothTiers('questions about the schema', ({ open, sample }) => {
  it('find tables and columns', () => {
    const db = sample();
    db.executeBatch('CREATE TEMP TABLE scratch (x); CREATE VIEW v AS SELECT 1');
    const tables = [['USER'], ['user', 'temp'], ['scratch'], ['scratch', 'main'], ['v'], ['user', 'nowhere']];
    expect(tables.map((args) => db.tableExists(...args))).toEqual([true, false, true, false, false, false]);
    const columns = [
      ['user', 'NAME'],
      ['user', 'x'],
      ['nothing', 'x'],
      ['scratch', 'rowid', 'temp'],
    ];
    expect(columns.map((args) => db.columnExists(...args))).toEqual([true, false, false, true]);
  });

  it("see another connection's changes", () => {
    const path = scratchPath();
    const db = open(path);
    expect(db.tableExists('user')).toBe(false);
    sample(path);
    expect(db.tableExists('user')).toBe(true);
  });

  it('describe a column', () => {
    const db = open();
    db.execute('CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, name VARCHAR(9) NOT NULL COLLATE NOCASE, bare)');
    const plain = { declaredType: null, collation: 'BINARY', notNull: false, primaryKey: false, autoIncrement: false };
    const key = { ...plain, declaredType: 'INTEGER', primaryKey: true, autoIncrement: true };
    expect(['id', 'rowid', 'name', 'bare'].map((name) => db.columnMetadata('t', name))).toEqual([
      key,
      key,
      { ...plain, declaredType: 'VARCHAR(9)', collation: 'NOCASE', notNull: true },
      plain,
    ]);
    expectFailure(() => db.columnMetadata('t', 'x'), 'SQLITE_ERROR', 'no such table column: t.x');
  });

  it('run pragmas with their parts quoted', () => {
    const db = open();
    db.executeBatch(`ATTACH '' AS "a.b"; CREATE TABLE "a.b"."it's; --" (x)`);
    expect(db.pragma('table_info', "it's; --", 'a.b')).toMatchObject([{ name: 'x' }]);
    expect([
      db.pragmaUpdate('user_version', -7, 'a.b'),
      db.pragmaValue('user_version', 'a.b'),
      db.pragmaValue('user_version'),
    ]).toEqual([-7, -7, 0]);
    expect([
      db.pragmaUpdate('foreign_keys', false),
      db.pragmaUpdate('journal_mode', 'wal'),
      db.pragmaValue('table_info'),
    ]).toEqual([0, 'memory', undefined]);
    expectFailure(() => db.pragma('user_version = 1'), 'SQLITE_MISUSE');
  });
});

onBothTiers('a copy', ({ open, sample, compile }) => {
  it('as bytes opens in SQLite, and here apart from the original', () => {
    const bytes = sample().serialize();
    const oracle = new Oracle(bytes);
    expect([oracle.rows('PRAGMA integrity_check'), oracle.rows('SELECT count(*) FROM user')]).toEqual([
      ["'ok'"],
      ['3'],
    ]);
    oracle.close();
    using copy = Connection.deserialize(bytes, { compile });
    copy.execute('DELETE FROM user');
    using untouched = Connection.deserialize(bytes, { readOnly: true });
    bytes.fill(0);
    expect(names(untouched)).toHaveLength(3);
    expectFailure(() => untouched.execute('DELETE FROM user'), 'SQLITE_READONLY');
    expectFailure(() => copy.serialize('nowhere'), 'SQLITE_ERROR', 'unknown database');
    expectFailure(() => names(Connection.deserialize(bytes)), 'SQLITE_NOTADB');
  });

  it('to a file replaces the database there, and reports progress', () => {
    const path = scratchPath();
    const [db, target] = [sample(), open(path)];
    target.execute('CREATE TABLE old (x)');
    db.execute('CREATE TABLE big AS SELECT zeroblob(3000000)');
    const onProgress = vi.fn();
    db.backup(path, onProgress);
    const pages = db.pragmaValue('page_count');
    expect(onProgress.mock.calls).toEqual([
      [256, pages],
      [512, pages],
      [pages, pages],
    ]);
    expect([target.tableExists('old'), names(target).length, target.pragmaValue('integrity_check')]).toEqual([
      false,
      3,
      'ok',
    ]);
  });

  it('to a file leaves what was there when it fails', () => {
    const [source, path, notes] = [scratchPath(), scratchPath(), scratchPath('notes.txt')];
    const db = sample(source);
    open(path).execute('CREATE TABLE old (x)');
    writeFileSync(notes, 'words '.repeat(100));
    const before = [readFileSync(path), readFileSync(notes)];
    expectFailure(() => db.backup(path, () => db.execute('DELETE FROM user')), 'SQLITE_READONLY');
    expect(() => db.backup(`${path}.new`, () => JSON.parse(''))).toThrow(SyntaxError);
    expect(existsSync(`${path}.new`)).toBe(false);
    expectFailure(() => db.backup(notes), 'SQLITE_NOTADB');
    expectFailure(() => db.backup(source), 'SQLITE_ERROR', 'distinct');
    db.executeBatch('BEGIN; DELETE FROM user');
    expectFailure(() => db.backup(path), 'SQLITE_BUSY');
    expect([readFileSync(path), readFileSync(notes)]).toEqual(before);
  });
});
