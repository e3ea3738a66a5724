import type { IndexCursor as IndexTreeCursor } from '../../storage/btree/index-cursor.ts';
import type { TableCursor as TableTreeCursor } from '../../storage/btree/table-cursor.ts';
import type { Collation } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import type { CallSite, PureContext, SqlFunction } from '../functions/definition.ts';
import type { Cursor, IndexCursor, Register, TableCursor, TreeCursor } from '../instructions/operands.ts';
import type { Program } from '../instructions/program.ts';
import type { Session } from '../session/session.ts';
import { gatherer, nulls } from './registers.ts';
import type { Run } from './run.ts';

/** Anything that holds something for the length of a run. `close` is called after every run, and must not throw. */
interface Resource {
  close(): void;
}

/** The registers and cursors of one program in one run. It is kept for the next run. */
export class Frame {
  readonly run: Run;
  readonly session: Session;
  readonly program: Program;
  readonly registers: Value[];
  /** Where to go on after a row. */
  resumeAt = 0;

  private readonly variables: Register[] = [];
  private readonly inputPositions: number[];
  private readonly inputRegisters: Register[];
  private readonly cursors: (Resource | undefined)[] = [];
  private readonly resources: Resource[] = [];
  private readonly sites: CallSite[] = [];

  constructor(run: Run, program: Program) {
    this.run = run;
    this.session = run.session;
    this.program = program;
    this.registers = nulls(program.registerCount);
    for (let register = 0; register < program.registerCount; register++) {
      const constant = program.constants.get(register);
      if (constant === undefined) this.variables.push(register);
      else this.registers[register] = constant;
    }
    this.inputPositions = [...program.inputs.keys()];
    this.inputRegisters = [...program.inputs.values()];
  }

  /** The same object each time. The Open instruction opens it, and the end of the run closes it. */
  table(cursor: TableCursor): TableTreeCursor {
    return this.stateOf(cursor, () => this.session.databases[cursor.database].btree.tableCursor(cursor.rootPage));
  }

  index(cursor: IndexCursor): IndexTreeCursor {
    const { database, rootPage, key } = cursor;
    return this.stateOf(cursor, () => this.session.databases[database].btree.indexCursor(rootPage, key));
  }

  tree(cursor: TreeCursor): TableTreeCursor | IndexTreeCursor {
    return cursor.kind === 'table' ? this.table(cursor) : this.index(cursor);
  }

  /** What stands for a cursor in this frame, made on first use. */
  stateOf<T extends Resource>(cursor: Cursor, create: () => T): T {
    this.cursors[cursor.id] ??= this.own(create());
    return this.cursors[cursor.id] as T;
  }

  own<T extends Resource>(resource: T): T {
    this.resources.push(resource);
    return resource;
  }

  /** Makes a function that copies these registers into an array, the same one each time, and returns it. */
  gather(sources: readonly Register[]): () => Value[] {
    return gatherer(this.registers, sources);
  }

  /** A built-in function checks its cache against its arguments, so it may keep it from one run to the next. */
  callSite({ isBuiltin }: SqlFunction, collation: Collation, pureContext?: PureContext): CallSite {
    const site: CallSite = { environment: this.session, collation, pureContext, cache: undefined };
    if (!isBuiltin) this.sites.push(site);
    return site;
  }

  enter(inputs: readonly Value[]): void {
    const { registers, inputPositions, inputRegisters } = this;
    for (let i = 0; i < inputPositions.length; i++) registers[inputRegisters[i]] = inputs[inputPositions[i]] ?? null;
    this.resumeAt = 0;
  }

  leave(): void {
    const { registers, variables, resources, sites } = this;
    for (let i = 0; i < variables.length; i++) registers[variables[i]] = null;
    for (let i = 0; i < sites.length; i++) sites[i].cache = undefined;
    for (let i = 0; i < resources.length; i++) resources[i].close();
  }
}
