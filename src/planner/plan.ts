import type { Executable } from '../vm/instructions/program.ts';
import type { OutputColumn } from './bind/tree.ts';

/** One line of EXPLAIN QUERY PLAN. Ids count from 1, and a step at the top has parent 0. */
export interface PlanStep {
  readonly id: number;
  readonly parent: number;
  readonly detail: string;
}

export type ResultColumnInfo = Pick<OutputColumn, 'label' | 'declaredType' | 'origin'>;

/** What a statement compiles to. */
export interface Plan {
  readonly executable: Executable;
  readonly columns: readonly ResultColumnInfo[];
  /** Empty unless the context `explainsPlan`. */
  readonly steps: readonly PlanStep[];
}
