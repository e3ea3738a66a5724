import { Connection, SqliteError } from '/lib/index.js';
import { openOpfs } from '/lib/opfs.js';

let storage;
let db;

const commands = {
  async open(options) {
    storage = await openOpfs(options);
    db = Connection.open('app.db', { vfs: storage.vfs });
  },
  run: (sql) => db.executeBatch(sql),
  value: (sql) => db.oneRow(sql).get(0),
  list: () => storage.list(),
  copy(name) {
    Connection.deserialize(db.serialize(), { vfs: storage.vfs }).backup(name);
  },
  delete: (name) => storage.delete(name),
  close() {
    db.close();
    storage.close();
  },
  /** Answers from inside the nth flush, and never comes back from it. */
  runUntilFlush({ sql, nth }) {
    const { prototype } = FileSystemSyncAccessHandle;
    const { flush } = prototype;
    let flushes = 0;
    prototype.flush = function () {
      if (++flushes < nth) return flush.call(this);
      postMessage({ result: 'stuck' });
      for (;;);
    };
    db.executeBatch(sql);
    prototype.flush = flush;
    return 'committed';
  },
};

addEventListener('message', async ({ data: [command, argument] }) => {
  try {
    postMessage({ result: await commands[command](argument) });
  } catch (error) {
    postMessage({ result: error instanceof SqliteError ? error.code : `unexpected ${error.stack}` });
  }
});
