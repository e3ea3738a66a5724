// Real SQLite 3.53, compiled to WebAssembly, as the judge of every question of behaviour.
import sqlite3InitModule from '@sqlite.org/sqlite-wasm';

export const sqlite3 = await sqlite3InitModule();
const { capi, wasm, oo1 } = sqlite3;
// It would log each failed statement, and many tests expect those.
sqlite3.config.warn = () => {};

/** Spells a value so that its storage class shows: 1, 1.0, '1', x'31', NULL. */
export function spell(type, value) {
  if (type === 'null') return 'NULL';
  if (type === 'integer') return String(value);
  if (type === 'text') return `'${value.replaceAll("'", "''")}'`;
  if (type === 'blob') return `x'${Buffer.from(value).toString('hex')}'`;
  const real = String(Number(value.toPrecision(14))); // math libraries differ in the last bits
  return /^-?\d+$/.test(real) ? `${real}.0` : real;
}

function spellColumn(statement, i) {
  const type = capi.sqlite3_column_type(statement.pointer, i);
  if (type === capi.SQLITE_NULL) return 'NULL';
  if (type === capi.SQLITE_INTEGER) return spell('integer', capi.sqlite3_column_int64(statement.pointer, i));
  if (type === capi.SQLITE_FLOAT) return spell('real', capi.sqlite3_column_double(statement.pointer, i));
  const start = Number(capi.sqlite3_column_blob(statement.pointer, i));
  const bytes = wasm.heap8u().slice(start, start + capi.sqlite3_column_bytes(statement.pointer, i));
  return type === capi.SQLITE_TEXT ? spell('text', Buffer.from(bytes).toString()) : spell('blob', bytes);
}

export class Oracle {
  db = new oo1.DB(':memory:');

  /** Opens a copy of a database image, or an empty database, with the settings of a native build. */
  constructor(image?: Uint8Array) {
    capi.sqlite3_extended_result_codes(this.db.pointer, 1);
    if (image?.length) {
      const flags = capi.SQLITE_DESERIALIZE_FREEONCLOSE | capi.SQLITE_DESERIALIZE_RESIZEABLE;
      const size = BigInt(image.length);
      const copy = wasm.allocFromTypedArray(new Uint8Array(image));
      this.db.checkRc(capi.sqlite3_deserialize(this.db.pointer, 'main', copy, size, size, flags));
    } else {
      this.db.exec('PRAGMA page_size = 4096');
    }
  }

  exec(sql) {
    this.db.exec(sql);
  }

  /** Each row as its spelt values joined by `|`, with the column names; or the error and its extended code. */
  answer(sql) {
    let statement = null;
    try {
      statement = this.db.prepare(sql);
      const columns = statement.columnCount > 0 ? statement.getColumnNames() : [];
      const rows = [];
      while (statement.step()) rows.push(columns.map((_, i) => spellColumn(statement, i)).join('|'));
      return { columns, rows };
    } catch (error) {
      if (error.resultCode === undefined) throw error;
      const message = error.message.replace(/^\w+: sqlite3 result code \d+: /, '');
      return { error: message, code: capi.sqlite3_js_rc_str(error.resultCode) };
    } finally {
      statement?.finalize();
    }
  }

  /** The rows of a statement that must succeed. */
  rows(sql) {
    const { rows, error } = this.answer(sql);
    if (error !== undefined) throw new Error(`${error} in: ${sql}`);
    return rows;
  }

  serialize() {
    return capi.sqlite3_js_db_export(this.db.pointer);
  }

  close() {
    this.db.close();
  }
}
