import { describe, expect, it } from 'vitest';
import { t } from '../../src/index.ts';
import { column, onBothTiers } from './tiers.ts';

// biome-ignore lint/suspicious/noTemplateCurlyInString: one of the names looks like a template on purpose
const NAMES = ['__proto__', 'constructor', 'toString', '"]);throw 1//', "');throw 1//", '`${boom}`', '*/\u2028\\', '0'];

onBothTiers('a name', ({ open }) => {
  describe.each(NAMES)('such as %j', (name) => {
    const quoted = `"${name.replaceAll('"', '""')}"`;

    it('is an ordinary table, column and key of a row', () => {
      const db = open();
      db.execute(`CREATE TABLE ${quoted} (${quoted} CHECK (${quoted} <> 0) UNIQUE)`);
      db.execute(`INSERT INTO ${quoted} VALUES (?), (x'01')`, [name]);
      const statement = db.prepare(`SELECT * FROM ${quoted} ORDER BY ${quoted}`);
      const shape = Object.fromEntries([[name, t.value]]);
      const rows = [
        statement.first(),
        statement.all()[0],
        statement.oneRow().toObject(),
        statement.query().as(shape).toArray()[0],
      ];
      for (const row of rows)
        expect([Object.entries(row), Object.getPrototypeOf(row)]).toEqual([[[name, name]], Object.prototype]);
      expect(Object.getPrototypeOf(statement.all()[1])).toBe(Object.prototype);
      expect([
        statement.oneRow().get(name),
        db.columnExists(name, name),
        db.pragma('table_info', name)[0].name,
      ]).toEqual([name, true, name]);
    });

    it('is an ordinary function, collation, module, savepoint and schema', () => {
      const db = open();
      db.createScalarFunction(name, {}, () => 1);
      db.createCollation(name, () => 0);
      db.createModule(name, { columns: [name], rows: () => [Object.fromEntries([[name, 2]])] });
      db.execute("ATTACH ':memory:' AS ?", [name]);
      db.savepoint(name).commit();
      expect(db.oneRow(`SELECT ${quoted}(), 'a' = 'b' COLLATE ${quoted}, * FROM ${quoted}`).toArray()).toEqual([
        1, 1, 2,
      ]);
      expect(db.pragmaUpdate('user_version', 3, name)).toBe(3);
    });

    it('is an ordinary JSON key', () => {
      const sql = 'SELECT key FROM json_each(json_patch(json_object(?1, 1), json_object(?1, json_object(?1, 2))))';
      expect(column(open(), sql, [name])).toEqual([name]);
    });
  });

  it.each(NAMES.slice(0, 3))('such as %s is an ordinary parameter', (name) => {
    expect(column(open(), `SELECT :${name}`, Object.fromEntries([[name, 1]]))).toEqual([1]);
  });
});
