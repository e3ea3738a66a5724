import type { ParsedStatement, Statement } from '../../parser/syntax/statement.ts';
import type { Plan } from '../../planner/plan.ts';
import type { Value } from '../../storage/value/value.ts';
import { Run } from '../../vm/runtime/run.ts';
import type { Session } from '../../vm/session/session.ts';
import { ResultLayout } from '../rows/result-layout.ts';
import { ParameterList } from '../values/parameters.ts';
import type { SizeAssumptions } from './size-assumptions.ts';

const EXPIRED = -1;
const NO_PARAMETERS = new ParameterList([]);

/** What an INSERT writes to. */
interface Insertion {
  readonly schema: string | undefined;
  readonly table: string;
  readonly isUpsert: boolean;
}

function insertionOf({ statement, explain }: ParsedStatement): Insertion | undefined {
  if (statement.kind !== 'insert' || explain !== undefined) return undefined;
  const { schema, name } = statement.target;
  return { schema: schema?.text, table: name.text, isUpsert: statement.upserts.length > 0 };
}

/** A statement's program, with what callers may ask about it. Every handle on the same SQL shares one. */
export class CompiledStatement {
  /** Undefined where the text holds only spaces and comments. */
  readonly kind: Statement['kind'] | undefined;
  readonly isExplain: boolean;
  readonly isReadOnly: boolean;
  readonly insertion: Insertion | undefined;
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
    this.kind = parsed?.statement.kind;
    this.isExplain = parsed?.explain !== undefined;
    this.isReadOnly = isReadOnly;
    this.insertion = parsed && insertionOf(parsed);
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

/** The program for a text. */
export interface ProgramUse {
  readonly program: CompiledStatement;
  /** Set where other texts share the program, which takes the literals of each as its inputs. */
  readonly literals: readonly Value[] | undefined;
}
