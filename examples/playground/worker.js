// Holds the database, so that a long query never freezes the page.
import { Connection } from './slight-ts/index.js';

const MAX_ROWS = 1000;
const MAX_CELL_LENGTH = 2000;

let db;

function listTables(connection) {
  const tables = connection
    .prepare("SELECT name, type FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY name")
    .all();
  return tables.map((table) => {
    try {
      return { ...table, columns: connection.pragma('table_info', table.name) };
    } catch (error) {
      // A broken view, or a table whose module is missing, must not hide the rest.
      return { ...table, columns: [{ name: error.message, type: '' }] };
    }
  });
}

function cellOf(row, column) {
  const [type, value] = [row.type(column), row.get(column)];
  if (type === 'null') return { type, text: 'NULL' };
  if (type === 'blob') return { type, text: `${value.length} bytes` };
  const text = type === 'real' && Number.isSafeInteger(value) ? `${value}.0` : String(value);
  return { type, text: text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text };
}

/** Where the text holds a second statement, the error says where that starts. */
function prepareFirst(sql) {
  try {
    return db.prepare(sql);
  } catch (error) {
    if (error.code !== 'SQLITE_MISUSE' || error.position === undefined) throw error;
    return db.prepare(sql.slice(0, error.position.offset));
  }
}

function query(statement) {
  const plan = statement.isExplain
    ? []
    : db.prepare(`EXPLAIN QUERY PLAN ${statement.sql.replace(/^[\s;]+/, '')}`).all();
  const rows = [];
  let isCut = false;
  for (const row of statement.query()) {
    isCut = rows.length === MAX_ROWS;
    if (isCut) break;
    rows.push(statement.columnNames.map((_, column) => cellOf(row, column)));
  }
  return { columns: statement.columnNames, rows, isCut, plan };
}

/** Runs each statement, and keeps the rows of the last that has any columns. */
function runScript(script) {
  const outcome = { changes: 0, mayHaveWritten: !db.isAutocommit };
  let start = 0;
  try {
    while (start < script.length) {
      const statement = prepareFirst(script.slice(start));
      outcome.mayHaveWritten ||= !statement.isReadOnly;
      if (statement.columnCount > 0) outcome.result = query(statement);
      else outcome.changes += statement.execute();
      start += statement.sql.length;
    }
  } catch ({ message, hint, position }) {
    outcome.error = { message, hint, offset: position && start + position.offset };
  }
  return outcome;
}

const requests = {
  /** A file that cannot be read leaves the open database as it is. */
  open(bytes) {
    const opened = Connection.deserialize(bytes);
    const tables = listTables(opened);
    db?.close();
    db = opened;
    return { tables };
  },

  run(script) {
    const start = performance.now();
    const { mayHaveWritten, ...outcome } = runScript(script);
    const milliseconds = performance.now() - start;
    const committed = mayHaveWritten && db.isAutocommit ? db.serialize() : undefined;
    return { ...outcome, milliseconds, committed, inTransaction: !db.isAutocommit, tables: listTables(db) };
  },
};

self.onmessage = ({ data: { request, argument } }) => {
  try {
    const reply = requests[request](argument);
    self.postMessage(reply, reply.committed ? [reply.committed.buffer] : []);
  } catch ({ message, hint }) {
    self.postMessage({ error: { message, hint } });
  }
};
