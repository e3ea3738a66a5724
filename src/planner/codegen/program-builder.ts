// Collects the instructions, registers and cursors of one program.

import { SqliteError } from '../../error.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Cursor, IndexCursor, Label, Register, TableCursor } from '../../vm/instructions/operands.ts';
import type { DatabaseUse, Instruction, Program } from '../../vm/instructions/program.ts';
import { indexKey } from '../bind/traits.ts';
import type { Index, Schema, Table } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import type { Plan, PlanStep, ResultColumnInfo } from '../plan.ts';
import { CursorOnTable, UnplacedLabel } from './operands.ts';
import { Presets } from './presets.ts';

/** What a statement's program shares with those of its triggers. */
interface StatementNeeds {
  /** In the order of their numbers. */
  databases: readonly DatabaseUse[];
  needsStatementJournal: boolean;
}

type CursorOfKind<Kind> = Extract<Cursor, { kind: Kind }>;

export class ProgramBuilder {
  readonly context: PlannerContext;
  private readonly needs: StatementNeeds;
  private readonly instructions: Instruction[] = [];
  private readonly cursors: Cursor[] = [];
  private readonly constants = new Presets<Value>();
  private readonly inputs = new Presets<number>();
  private readonly steps: PlanStep[] = [];
  private parentStep = 0;
  private registerCount = 0;

  /** `parent` is the builder of the statement, where this program is one of its triggers. */
  constructor(context: PlannerContext, parent?: ProgramBuilder) {
    this.context = context;
    this.needs = parent?.needs ?? { databases: [], needsStatementJournal: false };
  }

  emit(instruction: Instruction): void {
    if (this.instructions.push(instruction) > this.context.limits.vdbeOp) throw new SqliteError('SQLITE_NOMEM');
  }

  label(): Label {
    return new UnplacedLabel();
  }

  /** Makes the label stand for the next instruction. */
  place(label: Label): Label {
    label.address = this.instructions.length;
    return label;
  }

  /** Emits code that can skip the rest of itself by jumping to `end`. */
  block(emitBody: (end: Label) => void): void {
    const end = this.label();
    emitBody(end);
    this.place(end);
  }

  /** Emits code that runs only while `flag` is NULL, which is the first time. */
  once(emitBody: () => void, flag: Register = this.register()): void {
    this.block((ifDone) => {
      this.emit({ op: 'Once', flag, ifDone });
      emitBody();
    });
  }

  /** Emits `emitBody` once, for the code of `emitCallers` to call from as many places as it likes. */
  subroutine(emitCallers: (call: () => void) => void, emitBody: () => void): void {
    const link = this.register();
    const to = this.label();
    emitCallers(() => this.emit({ op: 'Gosub', link, to }));
    this.outOfLine(link, to, emitBody);
  }

  /** Emits a subroutine that starts at `start`, with a jump past it. */
  outOfLine(link: Register, start: Label, emitBody: () => void): void {
    this.block((end) => {
      this.emit({ op: 'Goto', to: end });
      this.place(start);
      emitBody();
      this.emit({ op: 'Return', link });
    });
  }

  copy(value: Register, target: Register): void {
    if (value !== target) this.emit({ op: 'Copy', value, target });
  }

  register(): Register {
    return this.registerCount++;
  }

  registers(count: number): Register[] {
    const registers = new Array<Register>(count);
    for (let i = 0; i < count; i++) registers[i] = this.registerCount++;
    return registers;
  }

  constant(value: Value): Register {
    return this.constants.find(value) ?? this.constants.add(value, this.register());
  }

  input(position: number): Register {
    return this.inputs.find(position) ?? this.inputs.add(position, this.register());
  }

  /** Turns `spec` itself into the cursor. */
  cursor<Kind extends Cursor['kind']>(spec: { kind: Kind } & Omit<CursorOfKind<Kind>, 'id'>): CursorOfKind<Kind> {
    (spec as { id?: number }).id = this.cursors.length;
    const cursor = spec as unknown as CursorOfKind<Kind>;
    this.cursors.push(cursor);
    return cursor;
  }

  /** A new cursor on the tree that holds the table's rows, open from the start of the program. */
  openTable(table: Table): TableCursor | IndexCursor {
    if (table.clusteredKey) return this.openIndex(table.clusteredKey);
    return this.opened(new CursorOnTable(this.cursors.length, table), table.schema);
  }

  openIndex(index: Index): IndexCursor {
    const { name, table, rootPage } = index;
    const key = indexKey(index, this.context);
    const { schema } = table;
    return this.opened(
      { id: this.cursors.length, kind: 'index', name, database: schema.database, rootPage, key },
      schema,
    );
  }

  private opened<Tree extends TableCursor | IndexCursor>(cursor: Tree, schema: Schema): Tree {
    this.useSchema(schema, false);
    this.cursors.push(cursor);
    return cursor;
  }

  useSchema({ database, cookie }: Schema, writes: boolean): void {
    const { databases } = this.needs;
    for (const known of databases) if (known.database === database && (known.writes || !writes)) return;
    const use = { database, writes, schemaCookie: cookie };
    this.needs.databases =
      databases.length === 0
        ? [use]
        : [...databases.filter((each) => each.database !== database), use].sort((a, b) => a.database - b.database);
  }

  needsStatementJournal(): void {
    this.needs.needsStatementJournal = true;
  }

  /** Adds a line to the query plan. Lines added by `emitBody` go under it. */
  explain(detail: string, emitBody?: () => void): void {
    const parent = this.parentStep;
    if (this.context.explainsPlan) this.parentStep = this.steps.push({ id: this.steps.length + 1, parent, detail });
    emitBody?.();
    this.parentStep = parent;
  }

  /** Wraps an emitter so that its lines go beside the current step, wherever it is called from. */
  protected besideCurrentStep<Row>(emitBody: (row: Row) => void): (row: Row) => void {
    if (!this.context.explainsPlan) return emitBody;
    const outer = this.parentStep;
    return (row) => {
      const inner = this.parentStep;
      this.parentStep = outer;
      emitBody(row);
      this.parentStep = inner;
    };
  }

  /** Ends the program. Nothing may be emitted afterwards. */
  program(): Program {
    const { instructions, cursors, registerCount } = this;
    instructions.push({ op: 'Halt' });
    return { instructions, registerCount, cursors, constants: this.constants.list, inputs: this.inputs.list };
  }

  plan(columns: readonly ResultColumnInfo[], { countsChanges }: { countsChanges: boolean }): Plan {
    const { databases, needsStatementJournal } = this.needs;
    return {
      executable: { program: this.program(), databases, needsStatementJournal, countsChanges },
      columns,
      steps: this.steps,
    };
  }
}
