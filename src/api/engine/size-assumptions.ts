import type { Session } from '../../vm/session/session.ts';
import type { Estimator } from './estimator.ts';
import type { TableSizes } from './planning.ts';

/** A plan stands until one of its tables has grown by this factor, and from at least this many rows. */
const GROWTH = 4;
const FEW_ROWS = 16;
const CHANGES_BETWEEN_CHECKS = 64;

/**
 * The sizes that a join was planned for. One that loops over a table because it was nearly empty becomes quadratic once
 * that has filled, so it must be planned again.
 */
export class SizeAssumptions {
  private readonly session: Session;
  private readonly estimator: Estimator;
  private readonly sizes: TableSizes;
  private checkedAt: number;

  constructor(session: Session, estimator: Estimator, sizes: TableSizes) {
    this.session = session;
    this.estimator = estimator;
    this.sizes = sizes;
    this.checkedAt = this.clock;
  }

  areOutgrown(): boolean {
    const { clock } = this;
    if (clock < this.checkedAt + CHANGES_BETWEEN_CHECKS) return false;
    this.checkedAt = clock;
    for (let size: TableSizes | undefined = this.sizes; size; size = size.other) {
      if (this.estimator.rows(size.table) >= GROWTH * Math.max(size.rows, FEW_ROWS)) return true;
    }
    return false;
  }

  /** Another connection's commit may be of any size, so each that has been noticed calls for a check. */
  private get clock(): number {
    return this.session.totalChanges + CHANGES_BETWEEN_CHECKS * this.session.databases[0].pager.dataVersion;
  }
}
