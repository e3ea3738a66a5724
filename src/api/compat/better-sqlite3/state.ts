import type { Engine } from '../../engine/engine.ts';

const BUSY = 'This database connection is busy executing a query';

/** What a database and its statements share, and better-sqlite3's rules for what may happen when. */
export class DatabaseState {
  readonly engine: Engine;
  safeIntegers = false;
  isUnsafe = false;
  openIterators = 0;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  requireNotInCallback(): void {
    if (this.engine.isInCallback) throw new TypeError(BUSY);
  }

  requireReadable(): void {
    if (!this.engine.isOpen) throw new TypeError('The database connection is not open');
    this.requireNotInCallback();
  }

  requireWritable(): void {
    this.requireReadable();
    if (this.openIterators > 0 && !this.isUnsafe) throw new TypeError(BUSY);
  }

  requireIdle(): void {
    this.requireReadable();
    if (this.openIterators > 0) throw new TypeError(BUSY);
  }
}
