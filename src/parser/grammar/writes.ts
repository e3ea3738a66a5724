import type { IOrAlt } from 'chevrotain';
import type { TokenType } from '../lexer/token-type.ts';
import * as T from '../lexer/tokens.ts';
import type { Expression } from '../syntax/expression.ts';
import type { Name } from '../syntax/name.ts';
import type { ResultColumn, Select } from '../syntax/select.ts';
import type {
  Assignment,
  ConflictAction,
  Delete,
  Insert,
  Target,
  Update,
  Upsert,
  UpsertUpdate,
  Write,
} from '../syntax/write.ts';
import { NONE } from './base.ts';
import { type Preamble, SelectGrammar } from './selects.ts';

type Ending = Pick<Delete, 'returning' | 'orderBy' | 'limit'>;

/** INSERT, UPDATE and DELETE. */
export abstract class WriteGrammar extends SelectGrammar {
  /** The writes in a trigger's body have a narrower grammar. */
  protected inTrigger = false;
  private opening: Preamble = { start: 0, with: undefined };

  protected readonly queryOrWrite = this.rule('QueryOrWrite', (): Select | Write => {
    this.opening = this.preamble();
    if (this.opening.with) for (const type of [T.WriteEvent, T.REPLACE]) this.forbidInTrigger(type);
    return this.OR(this.queriesAndWrites);
  });

  private readonly queriesAndWrites: IOrAlt<Select | Write>[] = [
    { ALT: () => this.compound(this.opening) },
    { ALT: () => this.insert() },
    { ALT: () => this.update() },
    { ALT: () => this.delete() },
  ];

  private forbidInTrigger(type: TokenType): void {
    if (this.inTrigger) this.forbid(type);
  }

  private readonly resolution = (): ConflictAction => this.takeOneOf(T.Resolution);

  private target(indexable: boolean): Target {
    const { schema, name } = this.qualifiedName();
    const alias = this.after(T.AS, this.name);
    return { schema, name, alias, indexHint: indexable ? this.indexHint() : undefined };
  }

  private readonly insert = this.rule('Insert', (): Insert => {
    const { opening } = this;
    const onConflict = this.OR(this.insertVerbs);
    this.take(T.INTO);
    const target = this.target(false);
    const columns = this.after(T.LeftBracket, this.closedNames);
    this.forbidInTrigger(T.DEFAULT);
    const source = this.OR1(this.insertSources);
    const upserts = source ? this.upserts() : NONE;
    const returning = this.returning();
    return {
      kind: 'insert',
      with: opening.with,
      onConflict,
      target,
      columns,
      source,
      upserts,
      returning,
      start: opening.start,
      end: this.end,
    };
  });

  private readonly insertVerbs: IOrAlt<ConflictAction | undefined>[] = [
    { ALT: () => this.take(T.INSERT) && this.after(T.OR, this.resolution) },
    { ALT: () => this.take(T.REPLACE) && 'replace' },
  ];

  private readonly insertSources: IOrAlt<Select | undefined>[] = [
    { ALT: this.select },
    { ALT: () => this.phrase(T.DEFAULT, T.VALUES) && undefined },
  ];

  private upserts(): Upsert[] {
    const upserts: Upsert[] = [];
    this.repeat(T.ON, () => {
      const upsert = this.upsert();
      if (upsert.target === undefined) this.forbid(T.ON);
      upserts.push(upsert);
    });
    return upserts;
  }

  private readonly upsert = this.rule('Upsert', (): Upsert => {
    this.take(T.CONFLICT);
    const target = this.after(T.LeftBracket, () => ({ columns: this.closed(this.keyTerms()), where: this.where() }));
    this.take(T.DO);
    const update = this.OR([
      { ALT: () => this.take(T.NOTHING) && undefined },
      { ALT: (): UpsertUpdate => this.take(T.UPDATE) && { assignments: this.assignments(), where: this.where() } },
    ]);
    return { target, update };
  });

  private returning(): ResultColumn[] | undefined {
    return this.after(T.RETURNING, this.resultColumns);
  }

  private readonly assignments = this.rule('Assignments', (): Assignment[] => {
    const start = this.start;
    this.take(T.SET);
    const assignments: Assignment[] = [];
    this.list(() => this.assignment(assignments));
    if (assignments.length > this.source.limits.column) this.refuse('too many columns in set list', start);
    return assignments;
  });

  private readonly assignment = this.rule('Assignment', (assignments: Assignment[]): void => {
    const columns = this.OR(this.assignedColumns);
    const bracketed = this.previous.tokenType === T.RightBracket;
    this.take(T.Equal);
    const value = this.expression();
    if (this.RECORDING_PHASE) return;
    if (bracketed && value.kind !== 'subquery') this.assignEach(columns, value, assignments);
    else assignments.push({ columns, value });
  });

  private readonly assignedColumns: IOrAlt<Name[]>[] = [
    { ALT: () => [this.name()] },
    { ALT: () => this.take(T.LeftBracket) && this.closedNames() },
  ];

  private assignEach(columns: readonly Name[], row: Expression, assignments: Assignment[]): void {
    const values = row.kind === 'row' ? row.items : [row];
    if (values.length !== columns.length)
      this.refuse(`${columns.length} columns assigned ${values.length} values`, row.start);
    else for (const [i, value] of values.entries()) assignments.push({ columns: [columns[i]], value });
  }

  private readonly update = this.rule('Update', (): Update => {
    const { opening } = this;
    this.take(T.UPDATE);
    const onConflict = this.after(T.OR, this.resolution);
    const target = this.target(true);
    const assignments = this.assignments();
    const from = this.after(T.FROM, this.fromItems) ?? NONE;
    const where = this.where();
    const { returning, orderBy, limit } = this.ending('UPDATE');
    return {
      kind: 'update',
      with: opening.with,
      onConflict,
      target,
      assignments,
      from,
      where,
      returning,
      orderBy,
      limit,
      start: opening.start,
      end: this.end,
    };
  });

  private readonly delete = this.rule('Delete', (): Delete => {
    const { opening } = this;
    this.phrase(T.DELETE, T.FROM);
    const target = this.target(true);
    const where = this.where();
    const { returning, orderBy, limit } = this.ending('DELETE');
    return {
      kind: 'delete',
      with: opening.with,
      target,
      where,
      returning,
      orderBy,
      limit,
      start: opening.start,
      end: this.end,
    };
  });

  private ending(verb: string): Ending {
    if (this.inTrigger) return { returning: undefined, orderBy: NONE, limit: undefined };
    const returning = this.returning();
    const start = this.start;
    const orderBy = this.orderBy();
    const limit = this.limit();
    if (orderBy.length > 0 && !limit) this.refuse(`ORDER BY without LIMIT on ${verb}`, start);
    return { returning, orderBy, limit };
  }
}
