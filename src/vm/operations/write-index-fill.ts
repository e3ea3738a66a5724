import { SqliteError } from '../../error.ts';
import { IndexAppender } from '../../storage/btree/index-appender.ts';
import type { TreeInstruction } from '../instructions/write.ts';
import type { Frame } from '../runtime/frame.ts';
import { nulls } from '../runtime/registers.ts';
import { LastKey, valuesEnd, valuesStart } from '../stores/packed-row.ts';
import { storeOf } from '../stores/store-of.ts';

type FillIndex = Extract<TreeInstruction, { op: 'FillIndex' }>;

const BATCH_SIZE = 256;

/** The sorter holds records, which become values again only where they may break the index's uniqueness. */
export function fillIndex({ cursor, entries, unique }: FillIndex, frame: Frame): void {
  const index = frame.index(cursor);
  const appender = new IndexAppender(index);
  const rows = storeOf(frame, entries).pack();
  const key = nulls(unique?.fields ?? 0);
  const lastKey = new LastKey();
  // A user's collation runs between entries, and may use the connection.
  const batchSize = entries.key.every(({ collation }) => collation.hashKey !== undefined) ? BATCH_SIZE : 1;
  for (let more = rows.first(), count = 0; more; more = rows.next()) {
    const { buffer, row } = rows;
    if (unique !== undefined && (key.length < entries.key.length || lastKey.repeats(buffer.view, row)) && count > 0) {
      rows.read(key);
      appender.flush();
      if (!key.includes(null) && index.compare(key) === 0) throw new SqliteError(unique.code, unique.message);
    }
    const start = valuesStart(buffer.view, row);
    appender.append(buffer, start, valuesEnd(buffer.view, row) - start);
    if (++count % batchSize !== 0) continue;
    appender.flush();
    frame.session.watchdog.charge(batchSize * entries.width);
  }
  appender.flush();
}
