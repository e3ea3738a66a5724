import { expect, it, vi } from 'vitest';
import { t } from '../../src/index.ts';
import { column, expectFailure, onBothTiers, scratchPath } from './tiers.ts';

const split = {
  columns: ['part'],
  parameters: ['text', 'separator'],
  *rows(text, separator = ',') {
    for (const part of text.split(separator)) yield [part];
  },
};

/** The numbers 1 to 1000, of which it yields only those asked for. */
function keenTable(onRow) {
  function* range(from, to, step) {
    for (let n = step > 0 ? from : to; n >= from && n <= to; n += step) yield { n: onRow(n) };
  }
  return {
    columns: [{ name: 'n', type: 'INTEGER' }],
    rows: () => range(1, 1000, 1),
    plan({ constraints, orderBy }) {
      const uses = constraints.filter(({ operator }) => operator === '=').slice(0, 1);
      const step = orderBy[0]?.descending ? -1 : 1;
      const rows = ([n]) => (uses.length ? range(n, n, 1) : range(1, 1000, step));
      return { uses, ordered: true, estimatedRows: uses.length ? 1 : 1000, rows };
    },
  };
}

onBothTiers('a module', ({ open, sample }) => {
  it('is a table-valued function, whose parameters are hidden columns', () => {
    const db = sample();
    db.createModule('split', split);
    expect(db.prepare("SELECT *, rowid, separator FROM split('a b', ' ')").all()).toEqual([
      { part: 'a', rowid: 1, separator: ' ' },
      { part: 'b', rowid: 2, separator: ' ' },
    ]);
    expect(column(db, "SELECT part FROM split WHERE text = 'a,b' AND part > 'a'")).toEqual(['b']);
    expect(column(db, "SELECT part FROM split(name, 'd'), user WHERE id = 1")).toEqual(['A', 'a']);
    expectFailure(() => db.execute('DELETE FROM split'), 'SQLITE_ERROR', 'may not be modified');
  });

  it('makes tables for CREATE VIRTUAL TABLE, which need it again after reopening', () => {
    const path = scratchPath();
    const module = {
      connect: (args, table) => ({ columns: ['x'], rows: () => [...args, table.schema, table.name].map((x) => [x]) }),
    };
    const db = open(path);
    db.createModule('echo', module);
    db.execute("CREATE VIRTUAL TABLE t USING echo(a = 'b, c', 2)");
    expectFailure(() => db.prepare('SELECT * FROM echo'), 'SQLITE_ERROR', 'no such table');
    const other = open(path);
    expectFailure(() => other.prepare('SELECT * FROM t'), 'SQLITE_ERROR', 'no such module: echo');
    other.createModule('echo', module);
    expect(column(other, 'SELECT * FROM t')).toEqual(["a = 'b, c'", '2', 'main', 't']);
  });

  it('takes constraints and order from the planner', () => {
    const db = sample();
    const onRow = vi.fn((n) => n);
    db.createModule('numbers', keenTable(onRow));
    expect(column(db, 'SELECT n FROM numbers JOIN user ON n = age ORDER BY id')).toEqual([36, 20]);
    expect(onRow.mock.calls.length).toBeLessThanOrEqual(3);
    onRow.mockClear();
    expect(column(db, 'SELECT n FROM numbers ORDER BY n DESC LIMIT 2')).toEqual([1000, 999]);
    expect(onRow).toHaveBeenCalledTimes(2);
  });

  it("runs a generator's finally however the scan ends", () => {
    const db = open();
    const ended = vi.fn();
    db.createModule('endless', {
      columns: ['x'],
      *rows() {
        try {
          for (;;) yield [1];
        } finally {
          ended();
        }
      },
    });
    db.execute('SELECT * FROM endless LIMIT 2');
    for (const _ of db.query('SELECT * FROM endless').as(t.int)) break;
    expectFailure(() => db.execute("SELECT json(x || '{') FROM endless"), 'SQLITE_ERROR');
    db.query('SELECT * FROM endless').next();
    db.close();
    expect(ended).toHaveBeenCalledTimes(4);
  });

  it.each([
    [() => [[1, 2]], 'SQLITE_MISUSE', 'a row of 2 values'],
    [() => [1], 'SQLITE_MISUSE', 'an array or an object'],
    [() => [{ y: 1 }], 'SQLITE_MISMATCH', 'column x of bad'],
    [() => 1, 'SQLITE_MISUSE', 'iterable'],
    [() => Promise.resolve([]), 'SQLITE_MISUSE', 'synchronous'],
    [() => JSON.parse(''), 'SQLITE_ERROR', 'JSON'],
  ])('says what is wrong with its rows, case %#', (rows, code, message) => {
    const db = open();
    db.createModule('bad', { columns: ['x'], rows });
    expectFailure(() => db.execute('SELECT x FROM bad'), code, message);
  });

  it.each([
    [null],
    [{ columns: [] }],
    [{ columns: ['a'] }],
    [{ ...split, columns: ['TEXT'] }],
    [{ columns: ['a'], async *rows() {} }],
  ])('is refused when it is declared wrongly, case %#', (module) =>
    expectFailure(() => open().createModule('bad', module), 'SQLITE_MISUSE'),
  );

  it('is kept out of views where it is direct only', () => {
    const db = open();
    db.createModule('split', { ...split, directOnly: true });
    db.execute("CREATE VIEW v AS SELECT * FROM split('a')");
    expectFailure(() => db.prepare('SELECT * FROM v'), 'SQLITE_ERROR', 'unsafe use of virtual table');
  });
});
