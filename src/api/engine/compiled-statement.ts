import type { ParsedStatement, Statement } from '../../parser/syntax/statement.ts';
import type { Plan } from '../../planner/plan.ts';
import { Run } from '../../vm/runtime/run.ts';
import type { Session } from '../../vm/session/session.ts';
import { ResultLayout } from '../rows/result-layout.ts';
import { ParameterList } from '../values/parameters.ts';
import type { SizeAssumptions } from './size-assumptions.ts';

const EXPIRED = -1;
const NO_PARAMETERS = new ParameterList([]);

/** A statement's program, with what callers may ask about it. Every handle on the same SQL shares one. */
export class CompiledStatement {
  /** Undefined where the text holds only spaces and comments. */
  readonly kind: Statement['kind'] | undefined;
  readonly isExplain: boolean;
  readonly isReadOnly: boolean;
  /** What an INSERT writes to. */
  readonly insertion:
    | { readonly schema: string | undefined; readonly table: string; readonly isUpsert: boolean }
    | undefined;
  readonly parameters: ParameterList;
  readonly plan: Plan;
  readonly layout: ResultLayout;
  /** It is stale once the engine's generation is another. */
  generation: number;
  /** Set where its plan weighed one table against another. */
  sizes: SizeAssumptions | undefined = undefined;

  private readonly session: Session;
  private idle: Run | undefined = undefined;

  constructor(
    session: Session,
    parsed: ParsedStatement | undefined,
    plan: Plan,
    isReadOnly: boolean,
    generation: number,
  ) {
    const statement = parsed?.statement;
    this.kind = statement?.kind;
    this.isExplain = parsed?.explain !== undefined;
    this.isReadOnly = isReadOnly;
    this.insertion =
      statement?.kind === 'insert' && !this.isExplain
        ? {
            schema: statement.target.schema?.text,
            table: statement.target.name.text,
            isUpsert: statement.upserts.length > 0,
          }
        : undefined;
    this.parameters = parsed?.parameters.length ? new ParameterList(parsed.parameters) : NO_PARAMETERS;
    this.plan = plan;
    this.layout = new ResultLayout(plan.columns, session.compile);
    this.generation = generation;
    this.session = session;
  }

  isStale(generation: number): boolean {
    if (this.generation === generation && this.sizes?.areOutgrown()) this.generation = EXPIRED;
    return this.generation !== generation;
  }

  /** Lends a run, which is the warm one unless that is out already. */
  takeRun(): Run {
    const run = this.idle ?? new Run(this.session, this.plan.executable, this.layout.names);
    this.idle = undefined;
    // A pragma reads and changes settings as it is planned, so it is planned for each run.
    if (this.kind === 'pragma') this.generation = EXPIRED;
    return run;
  }

  returnRun(run: Run): void {
    this.idle = run;
  }
}
