import type { Integer, Value } from '../../storage/value/value.ts';
import type { FunctionEnvironment } from '../functions/definition.ts';
import type { VirtualTableCursor } from '../instructions/operands.ts';
import type { ScanPlan, VirtualCursor } from '../vtab/module.ts';
import type { Frame } from './frame.ts';

const NO_ROWS: VirtualCursor = { next: () => false, column: () => null, rowid: () => 0, close: () => {} };

/** The scans that one cursor makes of a virtual table, each of which is closed once. */
export class VirtualScan {
  private readonly plan: ScanPlan;
  private readonly environment: FunctionEnvironment;
  private rows = NO_ROWS;

  constructor(plan: ScanPlan, environment: FunctionEnvironment) {
    this.plan = plan;
    this.environment = environment;
  }

  start(args: readonly Value[]): boolean {
    this.finish();
    this.rows = this.plan.open([...args], this.environment);
    return this.next();
  }

  next(): boolean {
    if (this.rows.next()) return true;
    this.finish();
    return false;
  }

  column(index: number): Value {
    return this.rows.column(index) as Value;
  }

  get rowid(): Integer {
    return this.rows.rowid();
  }

  /** The run has its outcome already, and must go on to free its locks, so a failure here is dropped. */
  close(): void {
    try {
      this.finish();
    } catch {}
  }

  private finish(): void {
    const { rows } = this;
    this.rows = NO_ROWS;
    rows.close();
  }
}

export function virtualScanOf(frame: Frame, cursor: VirtualTableCursor): VirtualScan {
  return frame.stateOf(cursor, () => new VirtualScan(cursor.plan, frame.session));
}
