import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareValues } from '../../../src/storage/value/compare.ts';
import { makeInteger, storageClassOf } from '../../../src/storage/value/value.ts';
import { spell } from '../../support/oracle.ts';
import { ascending, TreeFixture } from './tree-fixture.ts';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 6);

const show = (value) => spell(storageClassOf(value), value);
const order = (a, b) => compareValues(a, b, ascending.collation);

const rowids = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: -20, max: 400 }) },
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(makeInteger),
);

function values(pageSize) {
  const upTo = (max) => fc.nat({ max });
  const sizes = fc.oneof({ weight: 4, arbitrary: upTo(40) }, upTo(pageSize >> 2), upTo(pageSize), upTo(5 * pageSize));
  return fc.oneof(
    rowids,
    fc.tuple(upTo(30), sizes, fc.constantFrom('x', 'é')).map(([n, size, fill]) => String(n).padStart(size, fill)),
    fc.tuple(upTo(30), sizes).map(([n, size]) => new Uint8Array(size).fill(n)),
  );
}

function steps(pageSize) {
  const value = values(pageSize);
  const run = fc.integer({ min: 1, max: 120 });
  const step = (weight, kind, ...parts) => ({ weight, arbitrary: fc.tuple(fc.constant(kind), ...parts) });
  return fc.array(
    fc.oneof(
      step(30, 'putRow', rowids, value),
      step(30, 'putKey', value, value),
      step(10, 'deleteRow', rowids),
      step(10, 'deleteKeys', value, fc.integer({ min: 1, max: 8 })),
      step(2, 'deleteKeys', value, run),
      step(3, 'putRows', fc.nat(400), run, fc.nat(60)),
      step(3, 'putKeys', fc.nat(400), run, fc.nat(60)),
      step(3, 'deleteRows', rowids, run),
      step(15, 'watch', fc.boolean()),
      step(8, 'seek', rowids, value),
      step(3, 'savepoint'),
      step(2, 'rollbackToSavepoint'),
      step(2, 'commit'),
      step(1, 'rollback'),
      step(1, 'vacuum', fc.nat(20)),
    ),
    { minLength: 150, maxLength: 500, size: 'max' },
  );
}

/** Entries in key order: the plainest thing that behaves as a tree should. */
class SortedEntries {
  constructor(entries = []) {
    this.entries = [...entries];
  }
  firstAfter(key, orEqual) {
    const index = this.entries.findIndex(([other]) => order(other, key) >= (orEqual ? 0 : 1));
    return index < 0 ? this.entries.length : index;
  }
  keyAt(index) {
    return this.entries[index]?.[0];
  }
  put(key, ...value) {
    const index = this.firstAfter(key, true);
    this.entries.splice(index, this.firstAfter(key, false) - index, ...value.map((each) => [key, each]));
  }
  spelt() {
    return this.entries.map((entry) => entry.map(show).join('|'));
  }
}

/** Each method is one kind of step, made on both the trees and the model. */
class Run {
  rows = new SortedEntries();
  keys = new SortedEntries();
  savepoints = [];

  constructor(options) {
    this.db = new TreeFixture(options);
    this.committed = this.snapshot();
    this.watchers = [
      { cursor: this.db.tableCursor(), model: 'rows', read: (cursor) => cursor.rowid },
      { cursor: this.db.keyedCursor(), model: 'keys', read: (cursor) => cursor.field(0) },
    ];
  }
  snapshot() {
    return { rows: new SortedEntries(this.rows.entries), keys: new SortedEntries(this.keys.entries) };
  }
  restore(snapshot) {
    Object.assign(this, this.snapshot.call(snapshot));
  }

  putRow(id, value) {
    this.db.putRow(id, value);
    this.rows.put(id, value);
  }
  putKey(key, value) {
    this.db.keyed.insert([key, value]);
    this.keys.put(key, value);
  }
  putRows(from, count, size) {
    for (let id = from; id < from + count; id++) this.putRow(id, String(id).padEnd(size));
  }
  putKeys(from, count, size) {
    for (let key = from; key < from + count; key++) this.putKey(key, 'v'.repeat(size));
  }
  deleteRow(id) {
    this.db.deleteRow(id);
    this.rows.put(id);
  }
  deleteRows(from, count) {
    const { table } = this.db;
    for (let more = table.seekGE(from), i = 0; more && i < count; more = table.next(), i++) {
      this.db.unindex(table.rowid);
      table.delete();
    }
    this.rows.entries.splice(this.rows.firstAfter(from, true), count);
  }
  deleteKeys(from, count) {
    const { keyed } = this.db;
    for (let more = keyed.seekGE([from]), i = 0; more && i < count; more = keyed.next(), i++) keyed.delete();
    this.keys.entries.splice(this.keys.firstAfter(from, true), count);
  }

  /** Moves cursors that stay open while everything else happens. */
  watch(forwards) {
    for (const watcher of this.watchers) {
      const { cursor, key } = watcher;
      const model = this[watcher.model];
      const moved = key === undefined ? cursor.first() : forwards ? cursor.next() : cursor.previous();
      const index = key === undefined ? 0 : forwards ? model.firstAfter(key, false) : model.firstAfter(key, true) - 1;
      watcher.key = moved ? watcher.read(cursor) : undefined;
      expect(watcher.key).toEqual(model.keyAt(index));
    }
  }
  seek(id, key) {
    for (const [watcher, bound, argument] of [
      [this.watchers[0], id, id],
      [this.watchers[1], key, [key]],
    ]) {
      const model = this[watcher.model];
      const [low, high] = [model.firstAfter(bound, true), model.firstAfter(bound, false)];
      expect(watcher.cursor.seek(argument)).toBe(high > low);
      for (const [seek, index] of Object.entries({ seekLT: low - 1, seekGT: high, seekLE: high - 1, seekGE: low })) {
        watcher.key = watcher.cursor[seek](argument) ? watcher.read(watcher.cursor) : undefined;
        expect(watcher.key).toEqual(model.keyAt(index));
      }
    }
  }

  savepoint() {
    this.savepoints[this.db.pager.openSavepoint()] = this.snapshot();
  }
  rollbackToSavepoint() {
    if (this.savepoints.length === 0) return;
    this.db.btree.rollbackToSavepoint(this.savepoints.length - 1);
    this.db.pager.releaseSavepoint(this.savepoints.length - 1);
    this.restore(this.savepoints.pop());
  }
  commit() {
    this.db.commit();
    this.savepoints = [];
    this.committed = this.snapshot();
  }
  rollback() {
    this.db.btree.rollback();
    this.db.btree.beginWrite();
    this.savepoints = [];
    this.restore(this.committed);
  }
  vacuum(pages) {
    this.db.btree.incrementalVacuum(pages);
  }
}

describe('random inserts, updates, deletes and rollbacks leave a file that SQLite reads the same', () => {
  test.each([
    { pageSize: 512 },
    { pageSize: 4096 },
    { pageSize: 65536 },
    { pageSize: 512, autoVacuum: 'full' },
    { pageSize: 1024, autoVacuum: 'incremental', secureDelete: 'on' },
    { pageSize: 512, reservedBytes: 32 },
  ])('%j', (options) => {
    const property = fc.property(steps(options.pageSize), (list) => {
      const run = new Run(options);
      for (const [kind, ...parts] of list) run[kind](...parts);
      run.db.verify((oracle) => {
        expect(oracle.rows('SELECT * FROM t')).toEqual(run.rows.spelt());
        expect(oracle.rows('SELECT * FROM w')).toEqual(run.keys.spelt());
      });
      expect([run.db.table.count(), run.db.keyed.count()]).toEqual([run.rows.entries.length, run.keys.entries.length]);
    });
    fc.assert(property, {
      seed,
      numRuns: options.pageSize > 4096 ? Math.ceil(numRuns / 6) : numRuns,
      endOnFailure: true,
    });
  });
});
