import type { IOrAlt } from 'chevrotain';
import * as T from '../lexer/tokens.ts';
import type {
  CreateIndex,
  CreateTable,
  CreateTableAs,
  CreateTrigger,
  CreateView,
  CreateVirtualTable,
  Drop,
  SchemaStatement,
  TriggerStep,
} from '../syntax/schema.ts';
import { Mismatch } from '../syntax-error.ts';
import { NONE } from './base.ts';
import { TableGrammar } from './tables.ts';

type Heading = Pick<CreateTable, 'ifNotExists' | 'schema' | 'name' | 'start'>;

/** CREATE and DROP. */
export abstract class SchemaGrammar extends TableGrammar {
  private createStart = 0;

  protected readonly create = this.rule('Create', (): SchemaStatement => {
    this.createStart = this.start;
    this.take(T.CREATE);
    return this.OR([
      {
        ALT: () => {
          const temporary = this.accept(T.TEMP);
          return this.OR1([
            { ALT: () => this.createTable(temporary) },
            { ALT: () => this.createView(temporary) },
            { ALT: () => this.createTrigger(temporary) },
          ]);
        },
      },
      { ALT: this.createIndex },
      { ALT: this.createVirtualTable },
    ]);
  });

  private heading(): Heading {
    const ifNotExists = this.after(T.IF, () => this.phrase(T.NOT, T.EXISTS)) ?? false;
    return { ifNotExists, ...this.qualifiedName(), start: this.createStart };
  }

  private readonly createTable = this.rule('CreateTable', (temporary: boolean): CreateTable | CreateTableAs => {
    this.take(T.TABLE);
    const heading = { ...this.heading(), temporary };
    return this.OR([
      { ALT: (): CreateTable => ({ kind: 'createTable', ...heading, ...this.tableBody(), end: this.end }) },
      {
        ALT: (): CreateTableAs =>
          this.take(T.AS) && { kind: 'createTableAs', ...heading, select: this.select(), end: this.end },
      },
    ]);
  });

  private readonly createView = this.rule('CreateView', (temporary: boolean): CreateView => {
    this.take(T.VIEW);
    this.inStoredBody = true;
    const heading = this.heading();
    const columns = this.after(T.LeftBracket, this.closedColumnNames);
    this.take(T.AS);
    return { kind: 'createView', ...heading, temporary, columns, select: this.select(), end: this.end };
  });

  private readonly createIndex = this.rule('CreateIndex', (): CreateIndex => {
    const unique = this.accept(T.UNIQUE);
    this.take(T.INDEX);
    const heading = this.heading();
    this.take(T.ON);
    const table = this.name();
    this.take(T.LeftBracket);
    const columns = this.closed(this.keyTerms());
    return { kind: 'createIndex', ...heading, unique, table, columns, where: this.where(), end: this.end };
  });

  private readonly createTrigger = this.rule('CreateTrigger', (temporary: boolean): CreateTrigger => {
    this.take(T.TRIGGER);
    this.inStoredBody = true;
    const heading = this.heading();
    const timing = this.OR([
      { ALT: () => this.take(T.AFTER) && 'after' },
      { ALT: () => this.phrase(T.INSTEAD, T.OF) && 'instead of' },
      { ALT: () => this.take(T.BEFORE) && 'before' },
      { ALT: () => 'before' },
    ] satisfies IOrAlt<CreateTrigger['timing']>[]);
    const event = this.takeOneOf(T.WriteEvent);
    if (event !== 'update') this.forbid(T.OF);
    const columns = this.after(T.OF, () => this.list(this.name));
    this.take(T.ON);
    const table = this.qualifiedName();
    this.after(T.FOR, () => this.phrase(T.EACH, T.ROW));
    const when = this.after(T.WHEN, this.expression);
    const steps = this.triggerBody();
    return { kind: 'createTrigger', ...heading, temporary, timing, event, columns, table, when, steps, end: this.end };
  });

  private triggerBody(): TriggerStep[] {
    const steps: TriggerStep[] = [];
    const step = (): void => {
      steps.push(this.queryOrWrite());
      this.take(T.Semicolon);
    };
    this.take(T.BEGIN);
    this.inTrigger = true;
    step();
    this.MANY(step);
    this.inTrigger = false;
    this.take(T.END);
    return steps;
  }

  private readonly createVirtualTable = this.rule('CreateVirtualTable', (): CreateVirtualTable => {
    this.phrase(T.VIRTUAL, T.TABLE);
    const heading = this.heading();
    this.take(T.USING);
    const module = this.name();
    const written = this.after(T.LeftBracket, () =>
      this.closed(this.list(() => this.ACTION(() => this.moduleArgument()))),
    );
    const args = written?.filter((argument) => argument !== '') ?? NONE;
    return { kind: 'createVirtualTable', ...heading, module, args, end: this.end };
  });

  /** Any tokens at all, up to a comma or a closing bracket that is not within brackets of their own. */
  private moduleArgument(): string {
    const start = this.start;
    for (let depth = 0; depth > 0 || !(this.next.is(T.Comma) || this.next.is(T.RightBracket)); this.consumeToken()) {
      if (this.next.is(T.EndOfInput) || this.next.is(T.Illegal)) throw new Mismatch();
      if (this.next.is(T.LeftBracket)) depth++;
      if (this.next.is(T.RightBracket)) depth--;
    }
    return this.textBetween(start, this.end);
  }

  protected readonly drop = this.rule('Drop', (): Drop => {
    const start = this.start;
    this.take(T.DROP);
    const type = this.takeOneOf(T.ObjectType);
    const ifExists = this.after(T.IF, () => this.phrase(T.EXISTS)) ?? false;
    return { kind: 'drop', type, ifExists, ...this.qualifiedName(), start, end: this.end };
  });
}
