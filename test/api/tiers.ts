import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, onTestFinished } from 'vitest';
import { Connection, SqliteError } from '../../src/index.ts';
import { scratchFolder } from '../support/scratch.ts';

const USERS = `
  CREATE TABLE user (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, age INTEGER);
  INSERT INTO user VALUES (1, 'Ada', 36), (2, 'Bob', NULL), (3, 'Cy', 20);
`;

/**
 * Declares the same tests for each VM tier. `open` gives a connection that closes after the test; `sample` gives one
 * that holds the table `user`.
 */
export function onBothTiers(name, declare) {
  describe.each(['never', 'always'])(`${name}, compile: %s`, (compile) => {
    const open = (path = ':memory:', options = {}) => {
      const db = Connection.open(path, { compile, ...options });
      onTestFinished(() => db.close());
      return db;
    };
    const sample = (path, options) => {
      const db = open(path, options);
      db.executeBatch(USERS);
      return db;
    };
    declare({ open, sample, compile });
  });
}

/** A path in a folder that is removed after the test. */
export function scratchPath(name = 'test.db') {
  return join(scratchFolder(), name);
}

/** The SqliteError that `call` must throw. */
export function failure(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(SqliteError);
    return error;
  }
  return expect.unreachable('the call did not throw');
}

export function expectFailure(call, code, message = '') {
  const error = failure(call);
  expect(`${error.code}: ${error.message}`).toContain(`${code}: `);
  expect(error.message).toMatch(message);
  return error;
}

/** Runs the garbage collector, and gives finalizers their turn. */
export async function collectGarbage() {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  await setTimeout();
}

/** The first column of every row. */
export function column(db, sql, params) {
  return [...db.query(sql, params)].map((row) => row.get(0));
}

export function names(db) {
  return column(db, 'SELECT name FROM user ORDER BY id');
}
