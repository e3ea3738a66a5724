import type { Store } from '../instructions/operands.ts';
import type { Frame } from '../runtime/frame.ts';
import { GroupStore } from './groups.ts';
import { HashStore } from './hash.ts';
import { ListStore } from './list.ts';
import { PriorityQueue, Queue } from './queue.ts';
import { RecordFormat } from './row-format.ts';
import { SetStore } from './set.ts';
import { Sorter } from './sorter.ts';
import { WindowStore } from './window/window.ts';

interface StoreByKind {
  list: ListStore;
  sorter: Sorter;
  set: SetStore;
  hash: HashStore;
  queue: Queue | PriorityQueue;
  groups: GroupStore;
  window: WindowStore;
}

/** The store behind a cursor, which is the same object for the life of the frame. */
export function storeOf<C extends Store>(frame: Frame, cursor: C): StoreByKind[C['kind']] {
  return frame.stateOf(cursor, createStore) as StoreByKind[C['kind']];
}

function createStore(frame: Frame, cursor: Store): StoreByKind[Store['kind']] {
  const { session } = frame;
  const { key, width } = cursor;
  switch (cursor.kind) {
    case 'list':
      return new ListStore(width, session, cursor.sharing && storeOf(frame, cursor.sharing));
    case 'sorter':
      return new Sorter(key, width, session, {
        unread: cursor.unread,
        format: cursor.fills && new RecordFormat(frame.index(cursor.fills).file.encoder, width),
      });
    case 'set':
      return new SetStore(key, session);
    case 'hash':
      return new HashStore(key, width, session);
    case 'queue':
      return key.length === 0 ? new Queue(width, session) : new PriorityQueue(key, width, session);
    case 'groups':
      return new GroupStore(cursor, session, frame);
    case 'window':
      return new WindowStore(cursor, session, frame);
  }
}
