// Where a write is compiled: in a statement of the user's, or in a step of one of its triggers.
import type { TriggerStep } from '../../../parser/syntax/schema.ts';
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Subprogram } from '../../../vm/instructions/write.ts';
import type { Scope } from '../../bind/scope.ts';
import type { Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Generator } from '../generator.ts';
import type { StatementResults } from './results.ts';

/** What a statement's program and all its subprograms share while they are compiled. */
export class WriteStatement {
  readonly context: PlannerContext;
  /** It is a command's own SQL, which may write to the schema table and leaves AUTOINCREMENT counters alone. */
  readonly isInternal: boolean;
  /** `override` is the conflict clause of the statement that fired the trigger, which beats the step's own. */
  readonly emitStep: (step: TriggerStep, site: Site, override: ConflictAction | undefined) => void;
  /** By what they were made from. Those of one trigger or foreign key differ in name. */
  readonly subprograms = new Map<object, Subprogram[]>();
  /** Subprograms that are nested too deep to be compiled by recursion. */
  readonly postponed: (() => void)[] = [];
  /** The variable that holds each table's AUTOINCREMENT counter. */
  readonly sequences = new Map<Table, number>();
  /** The variable that is set while a table must not change. */
  readonly pins = new Map<Table, number>();
  subprogramDepth = 0;
  /** A later change may mend a foreign key that an earlier one broke. */
  changesManyRows = false;

  constructor(context: PlannerContext, isInternal: boolean, emitStep: WriteStatement['emitStep']) {
    this.context = context;
    this.isInternal = isInternal;
    this.emitStep = emitStep;
  }

  variableFor(table: Table, variables: Map<Table, number>): number {
    const variable = variables.get(table) ?? this.sequences.size + this.pins.size;
    variables.set(table, variable);
    return variable;
  }
}

export interface Site {
  readonly statement: WriteStatement;
  readonly generator: Generator;
  readonly scope: Scope;
  readonly isSubprogram: boolean;
  /** RETURNING and `count_changes`, which only the user's own statement has. */
  readonly results: StatementResults | undefined;
  /** It is the DELETE that DROP TABLE implies, which fires no trigger and overlooks a broken foreign key. */
  readonly isDropping: boolean;
  /** Code that can be written only when the rest is known. Each piece ends in a jump back. */
  readonly appendices: (() => void)[];
}

/** Ends a program's own code, and adds its appendices. */
export function emitAppendices({ generator, appendices }: Site): void {
  if (appendices.length === 0) return;
  const end = generator.label();
  generator.emit({ op: 'Goto', to: end });
  for (const emit of appendices) emit();
  generator.place(end);
}

/** Jumps to code that `emit` will write later, and comes back. */
export function emitLater({ generator, appendices }: Site, emit: () => void): void {
  const start = generator.label();
  const back = generator.label();
  generator.emit({ op: 'Goto', to: start });
  generator.place(back);
  appendices.push(() => {
    generator.place(start);
    emit();
    generator.emit({ op: 'Goto', to: back });
  });
}

/** A failure may come after some rows have changed, so the statement must be able to undo itself. */
export function noteManyChanges({ statement, generator }: Site): void {
  statement.changesManyRows = true;
  generator.needsStatementJournal();
}
