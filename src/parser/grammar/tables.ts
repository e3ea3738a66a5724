import type { IOrAlt } from 'chevrotain';
import { foldCase } from '../../names.ts';
import * as T from '../lexer/tokens.ts';
import type { Name } from '../syntax/name.ts';
import type {
  AlterTable,
  ColumnConstraint,
  ColumnDefinition,
  CreateTable,
  TableChange,
  TableConstraint,
} from '../syntax/schema.ts';
import { ConstraintGrammar } from './constraints.ts';

type TableOptions = Pick<CreateTable, 'withoutRowid' | 'strict'>;
type TableBody = Pick<CreateTable, 'columns' | 'constraints' | 'columnsEnd' | 'bodyEnd'> & TableOptions;

/** GENERATED and ALWAYS can be names, so the grammar reads them as the last words of the type. */
function withoutGeneratedAlways(type: string): string {
  const dropEnd = (text: string, word: string): string =>
    foldCase(text.slice(-word.length)) === word ? text.slice(0, -word.length).trimEnd() : text;
  if (type.length < 'generated always'.length) return type;
  const shorter = dropEnd(type, 'always');
  return shorter === type ? type : dropEnd(shorter, 'generated');
}

/** The body of CREATE TABLE, and ALTER TABLE. */
export abstract class TableGrammar extends ConstraintGrammar {
  private readonly columnDefinition = this.rule('ColumnDefinition', (): ColumnDefinition => {
    const name = this.name();
    const type = this.typeName();
    const constraints: ColumnConstraint[] = [];
    this.constraintName = undefined;
    this.MANY(() => this.addConstraint(constraints, this.columnConstraint));
    return this.ACTION(() => ({
      name,
      type: withoutGeneratedAlways(type),
      constraints,
      start: name.start,
      end: this.end,
    }));
  });

  protected readonly tableBody = this.rule('TableBody', (): TableBody => {
    this.take(T.LeftBracket);
    this.latestForeignKey = undefined;
    const columns = [this.columnDefinition()];
    let constraints: TableConstraint[] = [];
    let columnsEnd = this.start;
    this.repeat(T.Comma, () =>
      this.OR([
        {
          ALT: () => {
            columns.push(this.columnDefinition());
            columnsEnd = this.start;
          },
        },
        { ALT: () => (constraints = this.tableConstraints()) },
      ]),
    );
    const bodyEnd = this.closed(this.start);
    return { columns, constraints, columnsEnd, bodyEnd, ...this.tableOptions() };
  });

  /** The commas between table constraints are optional. */
  private tableConstraints(): TableConstraint[] {
    const constraints: TableConstraint[] = [];
    this.addConstraint(constraints, this.tableConstraint);
    this.MANY(() => {
      if (this.accept(T.Comma)) this.constraintName = undefined;
      this.addConstraint(constraints, this.tableConstraint);
    });
    return constraints;
  }

  private tableOptions(): TableOptions {
    const options = { withoutRowid: false, strict: false };
    const option = (): void => {
      const without = this.accept(T.WITHOUT);
      const { start } = this.name();
      const written = this.previous.image;
      if (foldCase(written) !== (without ? 'rowid' : 'strict')) this.refuse(`unknown table option: ${written}`, start);
      options[without ? 'withoutRowid' : 'strict'] = true;
    };
    this.OPTION(option);
    this.repeat(T.Comma, option);
    return options;
  }

  protected readonly alterTable = this.rule('AlterTable', (): AlterTable => {
    const start = this.start;
    this.phrase(T.ALTER, T.TABLE);
    const table = this.qualifiedName();
    this.constraintName = this.latestForeignKey = undefined;
    const change = this.OR([
      { ALT: () => this.take(T.RENAME) && this.OR1(this.renamings) },
      { ALT: () => this.take(T.ADD) && this.OR2(this.additions) },
      { ALT: () => this.take(T.DROP) && this.OR3(this.removals) },
      { ALT: () => this.take(T.ALTER) && this.columnChange() },
    ]);
    return { kind: 'alterTable', ...table, change, start, end: this.end };
  });

  private column(): Name {
    this.accept(T.COLUMN);
    return this.name();
  }

  private readonly renamings: IOrAlt<TableChange>[] = [
    { ALT: () => this.take(T.TO) && { kind: 'renameTable', to: this.name() } },
    { ALT: () => ({ kind: 'renameColumn', column: this.column(), to: this.take(T.TO) && this.name() }) },
  ];

  private readonly additions: IOrAlt<TableChange>[] = [
    {
      ALT: () => {
        this.constraintStart = this.start;
        this.constraintName = this.after(T.CONSTRAINT, this.name);
        return { kind: 'addCheck', constraint: this.tableCheck() };
      },
    },
    {
      ALT: () => {
        this.accept(T.COLUMN);
        return { kind: 'addColumn', definition: this.columnDefinition() };
      },
    },
  ];

  private readonly removals: IOrAlt<TableChange>[] = [
    { ALT: () => this.take(T.CONSTRAINT) && { kind: 'dropConstraint', name: this.name() } },
    { ALT: () => ({ kind: 'dropColumn', column: this.column() }) },
  ];

  private columnChange(): TableChange {
    const column = this.column();
    return this.OR4([
      { ALT: () => this.phrase(T.DROP, T.NOT, T.NULL) && { kind: 'dropNotNull', column } },
      {
        ALT: () => {
          this.take(T.SET);
          this.constraintStart = this.start;
          this.take(T.NOT);
          return { kind: 'setNotNull', column, constraint: this.nullConstraint('notNull') };
        },
      },
    ] satisfies IOrAlt<TableChange>[]);
  }
}
