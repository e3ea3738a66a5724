import type { Btree } from '../../storage/btree/btree.ts';
import type { IndexCursor as IndexTreeCursor } from '../../storage/btree/index-cursor.ts';
import type { TableCursor as TableTreeCursor } from '../../storage/btree/table-cursor.ts';
import type { Collation } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import type { CallSite, PureContext, SqlFunction } from '../functions/definition.ts';
import {
  type Cursor,
  type IndexCursor,
  isTree,
  type Register,
  type TableCursor,
  type TreeCursor,
} from '../instructions/operands.ts';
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

  /** By the cursor's id. */
  private readonly cursors: (Resource | undefined)[];
  /** Apart from the other resources, so that closing them is a call that V8 can inline. */
  private trees: readonly (TableTreeCursor | IndexTreeCursor)[] | undefined = undefined;
  private resources: Resource[] | undefined = undefined;
  private sites: CallSite[] | undefined = undefined;

  constructor(run: Run, program: Program) {
    this.run = run;
    this.session = run.session;
    this.program = program;
    this.registers = nulls(program.registerCount);
    for (const { register, source } of program.constants) this.registers[register] = source;
    this.cursors = new Array(program.cursors.length);
  }

  /** The same object each time. It is open from the start of a run to its end. */
  table(cursor: TableCursor): TableTreeCursor {
    this.cursors[cursor.id] ??= this.btreeOf(cursor).tableCursor(cursor.rootPage);
    return this.cursors[cursor.id] as TableTreeCursor;
  }

  index(cursor: IndexCursor): IndexTreeCursor {
    this.cursors[cursor.id] ??= this.btreeOf(cursor).indexCursor(cursor.rootPage, cursor.key);
    return this.cursors[cursor.id] as IndexTreeCursor;
  }

  tree(cursor: TreeCursor): TableTreeCursor | IndexTreeCursor {
    return cursor.kind === 'table' ? this.table(cursor) : this.index(cursor);
  }

  /** What stands for a cursor in this frame, made on first use. */
  stateOf<C extends Cursor, T extends Resource>(cursor: C, create: (frame: Frame, cursor: C) => T): T {
    this.cursors[cursor.id] ??= this.own(create(this, cursor));
    return this.cursors[cursor.id] as T;
  }

  own<T extends Resource>(resource: T): T {
    this.resources ??= [];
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
    if (isBuiltin) return site;
    this.sites ??= [];
    this.sites.push(site);
    return site;
  }

  enter(values: readonly Value[]): void {
    const { registers } = this;
    const { inputs } = this.program;
    for (let i = 0; i < inputs.length; i++) registers[inputs[i].register] = values[inputs[i].source] ?? null;
    this.resumeAt = 0;
  }

  openTrees(): void {
    this.trees ??= this.createTrees();
    const { trees } = this;
    for (let i = 0; i < trees.length; i++) trees[i].open();
  }

  leave(): void {
    const { registers, trees, resources, sites } = this;
    const { constants } = this.program;
    // Constants are listed in the order of their registers.
    for (let register = 0, next = 0; register < registers.length; register++) {
      if (next < constants.length && constants[next].register === register) next++;
      else registers[register] = null;
    }
    if (trees !== undefined) for (let i = 0; i < trees.length; i++) trees[i].close();
    if (sites !== undefined) for (const site of sites) site.cache = undefined;
    if (resources !== undefined) for (const resource of resources) resource.close();
  }

  private createTrees(): (TableTreeCursor | IndexTreeCursor)[] {
    const trees = [];
    for (const cursor of this.program.cursors) if (isTree(cursor)) trees.push(this.tree(cursor));
    return trees;
  }

  private btreeOf({ database }: TreeCursor): Btree {
    return this.session.databases[database].btree;
  }
}
