// Tables with their rows and indexes. Table `tN` has the columns id, a, b and c, and may have a generated one, g.
import fc from 'fast-check';
import { collation, column, LEAVES, literal, SHALLOW } from './expressions.ts';
import { either, list, maybe, type Rule, rootScope, several, sql, type Table, words } from './fragment.ts';

export interface Schema {
  tables: Table[];
  /** Creates and fills the tables. */
  setup: string[];
  /** None is UNIQUE, so they change no answer. */
  indexes: string[];
}

const COLUMNS = ['id', 'a', 'b', 'c'];
const conflictClause = maybe(sql` ON CONFLICT ${words('IGNORE', 'REPLACE', 'FAIL', 'ROLLBACK')}`, 4);
const action = words('NO ACTION', 'CASCADE', 'SET NULL', 'SET DEFAULT', 'RESTRICT');

const plainColumn = sql`${words('', 'INTEGER', 'INTEGER', 'TEXT', 'TEXT', 'REAL', 'NUMERIC', 'BLOB')}${maybe(sql` COLLATE ${collation}`, 3)}`;
/** Not REAL, which SQLite loses when it sorts a virtual column. */
const generatedType = words('', 'INTEGER', 'TEXT', 'NUMERIC', 'TEXT COLLATE NOCASE');
const constrainedColumn = sql`${plainColumn}${maybe(sql` DEFAULT ${literal}`, 3)}${either(
  [5, words('')],
  sql` NOT NULL${conflictClause}`,
  sql` CHECK (${LEAVES.condition})`,
  [
    2,
    sql` REFERENCES t0(id) ON DELETE ${action} ON UPDATE ${action}${maybe(words(' DEFERRABLE INITIALLY DEFERRED'), 4)}`,
  ],
)}`;

const LAYOUTS = [
  { id: 'INT', key: '', options: '' },
  { id: 'INTEGER', key: 'id', options: '' },
  { id: 'INTEGER', key: 'id', options: '' },
  { id: 'INT', key: 'id', options: '' },
  { id: 'INTEGER', key: 'id', options: ' WITHOUT ROWID' },
  { id: 'INT', key: 'a, id DESC', options: ' WITHOUT ROWID' },
];

const indexTerm = sql`${either([8, column], words('(a + b)', 'upper(c)'))}${maybe(sql` COLLATE ${collation}`, 5)}${maybe(words(' DESC'), 4)}`;
const index = sql`(${list(indexTerm, 1, 3)})${maybe(sql` WHERE ${LEAVES.condition}`, 5)}`;

const row = list(literal, 3, 3);

function tableOf(columnDefinition: Rule) {
  return fc.record({
    layout: fc.constantFrom(...LAYOUTS),
    columns: several(columnDefinition, 3, 3),
    generated: maybe(sql`, g ${generatedType} AS (${SHALLOW.value}) ${words('VIRTUAL', 'STORED')}`, 6),
    unique: fc.constantFrom('', '', '', 'a', 'b', 'b, c'),
    onConflict: conflictClause,
    rows: fc.noBias(either(several(row, 0, 2), [8, several(row, 4, 8)])),
    indexes: several(index, 0, 2),
  });
}

function schemaOf(columnDefinition: Rule): fc.Arbitrary<Schema> {
  return several(tableOf(columnDefinition), 1, 3).map((definitions) => {
    const schema: Schema = { tables: [], setup: [], indexes: [] };
    const scope = rootScope([], COLUMNS);
    for (const [n, { layout, columns, generated, unique, onConflict, rows, indexes }] of definitions.entries()) {
      const name = `t${n}`;
      const parentKey = definitions[0].layout.key === 'id' ? '$&' : '';
      // SQLite skips the check of a new row where the table's own key has SET NULL, so that is left out.
      const selfAction = n === 0 ? 'CASCADE' : '$&';
      const declared = columns
        .map(
          (definition, i) =>
            `, ${COLUMNS[i + 1]} ${definition(scope)
              .replace(/ REFERENCES.*/, parentKey)
              .replaceAll('SET NULL', selfAction)}`,
        )
        .join('');
      const keys =
        (layout.key && `, PRIMARY KEY (${layout.key})`) + (unique && `, UNIQUE (${unique})${onConflict(scope)}`);
      schema.tables.push({
        name,
        columns: generated(scope) ? [...COLUMNS, 'g'] : COLUMNS,
        writable: COLUMNS,
        keys: [layout.key.replace(' DESC', ''), unique].filter(Boolean),
      });
      schema.setup.push(`CREATE TABLE ${name}(id ${layout.id}${declared}${generated(scope)}${keys})${layout.options}`);
      if (rows.length > 0)
        schema.setup.push(
          `INSERT OR IGNORE INTO ${name} VALUES ${rows.map((row, id) => `(${id}, ${row(scope)})`).join(', ')}`,
        );
      schema.indexes.push(...indexes.map((terms, i) => `CREATE INDEX ${name}_${i} ON ${name}${terms(scope)}`));
    }
    return schema;
  });
}

export const plainSchema = schemaOf(plainColumn);
export const constrainedSchema = schemaOf(constrainedColumn);
