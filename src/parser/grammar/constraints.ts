import type { IOrAlt } from 'chevrotain';
import * as T from '../lexer/tokens.ts';
import type { Expression } from '../syntax/expression.ts';
import type { Name } from '../syntax/name.ts';
import type {
  Check,
  ColumnConstraint,
  Default,
  ForeignKey,
  ForeignKeyAction,
  Generated,
  NullConstraint,
  TableConstraint,
  TableKey,
} from '../syntax/schema.ts';
import type { ConflictAction } from '../syntax/write.ts';
import { columnNamed } from './operands.ts';
import { WriteGrammar } from './writes.ts';

type Mutable<Node> = { -readonly [Key in keyof Node]: Node[Key] };

/** The constraints of columns and tables. */
export abstract class ConstraintGrammar extends WriteGrammar {
  /** The name from the latest CONSTRAINT clause, while it still applies. */
  protected constraintName: Name | undefined = undefined;
  /** Where the constraint being read starts. */
  protected constraintStart = 0;
  /** A DEFERRABLE clause belongs to the table's latest foreign key, even one on an earlier column. */
  protected latestForeignKey: Mutable<ForeignKey> | undefined = undefined;

  /** The parts that all constraints share, once the last token is read. */
  private common(): Pick<Check, 'name' | 'start' | 'end'> {
    return { name: this.constraintName, start: this.constraintStart, end: this.end };
  }

  /** Reads one constraint into a list. `CONSTRAINT name` is read as one, and gives way to the constraint that it names. */
  protected addConstraint<Item extends ColumnConstraint | TableConstraint>(
    list: Item[],
    read: () => Item | undefined,
  ): void {
    const last = list.at(-1);
    const named = last?.kind === 'name' && last.end === this.end && !this.next.is(T.CONSTRAINT);
    this.constraintStart = named ? last.start : this.start;
    const constraint = read();
    if (constraint === undefined) return;
    if (named) list.pop();
    list.push(constraint);
  }

  private nameClause(): ColumnConstraint & TableConstraint {
    this.take(T.CONSTRAINT);
    this.constraintName = this.name();
    return { kind: 'name', ...this.common() };
  }

  protected onConflict(): ConflictAction | undefined {
    return this.after(T.ON, () => this.take(T.CONFLICT) && this.takeOneOf(T.Resolution));
  }

  protected readonly columnConstraint = this.rule('ColumnConstraint', (): ColumnConstraint | undefined =>
    this.OR(this.columnConstraints),
  );

  private readonly columnConstraints: IOrAlt<ColumnConstraint | undefined>[] = [
    { ALT: () => this.nameClause() },
    {
      ALT: () => {
        this.phrase(T.PRIMARY, T.KEY);
        const descending = this.acceptOneOf(T.Direction) === 'desc';
        const onConflict = this.onConflict();
        return {
          kind: 'primaryKey',
          descending,
          onConflict,
          autoIncrement: this.accept(T.AUTOINCREMENT),
          ...this.common(),
        };
      },
    },
    { ALT: () => this.nullConstraint('null') },
    {
      ALT: () => {
        const before = this.end;
        this.take(T.NOT);
        return this.OR1([{ ALT: () => this.nullConstraint('notNull') }, { ALT: () => this.deferral(false, before) }]);
      },
    },
    { ALT: () => this.deferral(true, this.end) },
    { ALT: () => this.take(T.UNIQUE) && { kind: 'unique', onConflict: this.onConflict(), ...this.common() } },
    { ALT: () => this.check() },
    { ALT: () => this.take(T.DEFAULT) && { kind: 'default', ...this.defaultValue(), ...this.common() } },
    { ALT: () => this.take(T.COLLATE) && { kind: 'collate', collation: this.plainName(), ...this.common() } },
    { ALT: () => this.references(undefined) },
    { ALT: () => this.generated() },
  ];

  protected nullConstraint(kind: NullConstraint['kind']): NullConstraint {
    this.take(T.NULL);
    return { kind, onConflict: this.onConflict(), ...this.common() };
  }

  /** An expression up to its closing bracket, with its text. */
  private closedExpression(): Pick<Check, 'expression' | 'text'> {
    const start = this.end;
    const expression = this.expression();
    return this.closed({ expression, text: this.textBetween(start, this.start) });
  }

  private check(): Check {
    this.phrase(T.CHECK, T.LeftBracket);
    return { kind: 'check', ...this.closedExpression(), ...this.common() };
  }

  /** A table's CHECK may have a conflict clause, which SQLite accepts and gives no meaning. */
  protected tableCheck(): Check {
    const check = this.check();
    this.onConflict();
    return { ...check, end: this.end };
  }

  private readonly defaultValue = this.rule('DefaultValue', (): Pick<Default, 'expression' | 'text'> => {
    const start = this.start;
    const written = (expression: Expression) => ({ expression, text: this.textBetween(start, this.end) });
    return this.OR([
      { ALT: () => this.take(T.LeftBracket) && this.closedExpression() },
      { ALT: () => written(this.signedConstant()), IGNORE_AMBIGUITIES: true },
      { ALT: () => written(defaultOfWord(this.nameOf(this.take(T.Word)))) },
      { ALT: () => written(defaultOfWord(this.nameOf(this.take(T.INDEXED)))) },
    ]);
  });

  private signedConstant(): Expression {
    const start = this.start;
    const sign = this.acceptOneOf(T.Sign);
    const operand = this.OR1([
      { ALT: () => this.literalOf(this.take(T.Literal)) },
      { ALT: () => this.currentMoment() },
    ]);
    return sign === '-' ? { kind: 'unary', operator: '-', operand, start, end: this.end } : operand;
  }

  private generated(): Generated {
    this.after(T.GENERATED, () => this.take(T.ALWAYS));
    this.phrase(T.AS, T.LeftBracket);
    const expression = this.closed(this.expression());
    const storage = this.after(T.Word, () => this.nameOf(this.previous));
    return { kind: 'generated', expression, storage, ...this.common() };
  }

  private readonly references = this.rule('References', (columns: readonly Name[] | undefined): ForeignKey => {
    this.take(T.REFERENCES);
    const parent = this.name();
    const parentColumns = this.after(T.LeftBracket, this.closedColumnNames);
    const actions: Record<'insert' | 'update' | 'delete', ForeignKeyAction> = {
      insert: 'no action',
      update: 'no action',
      delete: 'no action',
    };
    // SQLite accepts MATCH and ON INSERT, and gives them no meaning.
    this.MANY(() =>
      this.OR([
        { ALT: () => this.take(T.MATCH) && this.name() },
        {
          ALT: () => {
            this.take(T.ON);
            actions[this.takeOneOf(T.WriteEvent)] = this.foreignKeyAction();
          },
        },
      ]),
    );
    const { update: onUpdate, delete: onDelete } = actions;
    this.latestForeignKey = {
      kind: 'foreignKey',
      columns,
      parent,
      parentColumns,
      onDelete,
      onUpdate,
      deferred: false,
      ...this.common(),
    };
    return this.latestForeignKey;
  });

  private foreignKeyAction(): ForeignKeyAction {
    const setTo: IOrAlt<ForeignKeyAction>[] = [
      { ALT: () => this.take(T.NULL) && 'set null' },
      { ALT: () => this.take(T.DEFAULT) && 'set default' },
    ];
    return this.OR1([
      { ALT: () => this.take(T.SET) && this.OR2(setTo) },
      { ALT: () => this.take(T.CASCADE) && 'cascade' },
      { ALT: () => this.take(T.RESTRICT) && 'restrict' },
      { ALT: () => this.phrase(T.NO, T.ACTION) && 'no action' },
    ] satisfies IOrAlt<ForeignKeyAction>[]);
  }

  /** `before` is where the text before the clause ends. */
  private deferral(deferrable: boolean, before: number): undefined {
    this.take(T.DEFERRABLE);
    const initially = this.after(T.INITIALLY, () => this.takeOneOf(T.CheckTime));
    const key = this.latestForeignKey;
    if (key === undefined) return;
    key.deferred = deferrable && initially === 'deferred';
    if (key.end === before) key.end = this.end;
  }

  protected readonly tableConstraint = this.rule(
    'TableConstraint',
    (): TableConstraint =>
      this.OR([
        { ALT: () => this.nameClause() },
        { ALT: () => this.phrase(T.PRIMARY, T.KEY) && this.tableKey('primaryKey') },
        { ALT: () => this.take(T.UNIQUE) && this.tableKey('unique') },
        { ALT: () => this.tableCheck() },
        { ALT: () => this.tableForeignKey() },
      ]),
  );

  private tableKey(kind: TableKey['kind']): TableKey {
    this.take(T.LeftBracket);
    const columns = this.keyTerms();
    const autoIncrement = this.closed(kind === 'primaryKey' && this.accept(T.AUTOINCREMENT));
    return { kind, columns, autoIncrement, onConflict: this.onConflict(), ...this.common() };
  }

  private tableForeignKey(): ForeignKey {
    this.phrase(T.FOREIGN, T.KEY, T.LeftBracket);
    const key = this.references(this.closedColumnNames());
    this.OPTION(() => this.deferral(!this.accept(T.NOT), key.end));
    return key;
  }
}

function defaultOfWord(word: Name): Expression {
  if (word.quote === '' && /^(?:true|false)$/i.test(word.text)) return columnNamed(word);
  return { kind: 'string', value: word.text, start: word.start, end: word.end };
}
