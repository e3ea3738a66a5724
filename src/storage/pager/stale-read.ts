import { SqliteError } from '../../error.ts';

/**
 * Another connection committed during a read that had put off taking its lock. All that the statement has read is
 * consistent, but it can read no more: end the read, and run the statement again with the lock taken at once.
 */
export class StaleReadError extends SqliteError {
  constructor() {
    super('SQLITE_BUSY');
  }
}
