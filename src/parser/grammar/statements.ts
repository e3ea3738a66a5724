import type { IOrAlt } from 'chevrotain';
import type { Token } from '../lexer/lexer.ts';
import * as T from '../lexer/tokens.ts';
import type { Expression } from '../syntax/expression.ts';
import type { Name } from '../syntax/name.ts';
import type {
  Analyze,
  Attach,
  Begin,
  Commit,
  Detach,
  ParsedStatement,
  Pragma,
  Reindex,
  Rollback,
  SavepointStatement,
  Statement,
  Vacuum,
} from '../syntax/statement.ts';
import { Mismatch } from '../syntax-error.ts';
import type { Source } from './base.ts';
import { SchemaGrammar } from './schema.ts';

/** The whole grammar: this adds transactions and commands to the parts that it extends. */
export class SqlGrammar extends SchemaGrammar {
  private statementStart = 0;

  parse(source: Source, first: Token): ParsedStatement {
    this.inTrigger = this.inStoredBody = false;
    this.forgetParameters();
    return this.read(source, first, this.statement);
  }

  private readonly statement = this.rule('Statement', (): ParsedStatement => {
    const explain = this.after(T.EXPLAIN, this.explanation);
    this.statementStart = this.start;
    const statement = this.OR(this.statements);
    // The semicolon is not taken, so nothing after it is lexed.
    const { tokenType, end } = this.next;
    if (tokenType !== T.Semicolon && tokenType !== T.EndOfInput) throw new Mismatch();
    const { script, origin } = this.source;
    return { statement, explain, sql: script.slice(origin, end), end, parameters: this.parameters };
  });

  private readonly explanation = (): ParsedStatement['explain'] =>
    this.after(T.QUERY, () => this.take(T.PLAN)) ? 'queryPlan' : 'program';

  private readonly statements: IOrAlt<Statement>[] = [
    { ALT: this.queryOrWrite },
    { ALT: this.create },
    { ALT: this.drop },
    { ALT: this.alterTable },
    { ALT: () => this.begin() },
    { ALT: () => this.commit() },
    { ALT: () => this.rollback() },
    { ALT: () => this.take(T.SAVEPOINT) && this.savepoint('savepoint', this.name()) },
    { ALT: () => this.take(T.RELEASE) && this.savepoint('release', this.savepointName()) },
    { ALT: () => this.pragma() },
    { ALT: () => this.attach() },
    { ALT: () => this.detach() },
    { ALT: () => this.vacuum() },
    { ALT: () => this.maintenance() },
  ];

  /** A transaction may be given a name, which means nothing. */
  private transactionWord(): void {
    this.after(T.TRANSACTION, () => this.optionalName());
  }

  private begin(): Begin {
    this.take(T.BEGIN);
    const behavior = this.acceptOneOf(T.Behavior) ?? 'deferred';
    this.transactionWord();
    return { kind: 'begin', behavior, start: this.statementStart, end: this.end };
  }

  private commit(): Commit {
    this.take(T.CommitWord);
    this.transactionWord();
    return { kind: 'commit', start: this.statementStart, end: this.end };
  }

  private rollback(): Rollback | SavepointStatement {
    this.take(T.ROLLBACK);
    this.transactionWord();
    const name = this.after(T.TO, () => this.savepointName());
    return name ? this.savepoint('rollbackTo', name) : { kind: 'rollback', start: this.statementStart, end: this.end };
  }

  private savepointName(): Name {
    this.accept(T.SAVEPOINT);
    return this.name();
  }

  private savepoint(kind: SavepointStatement['kind'], name: Name): SavepointStatement {
    return { kind, name, start: this.statementStart, end: this.end };
  }

  private pragma(): Pragma {
    this.take(T.PRAGMA);
    const { schema, name } = this.qualifiedName();
    const value =
      this.after(T.Equal, this.pragmaValue) ?? this.after(T.LeftBracket, () => this.closed(this.pragmaValue()));
    return { kind: 'pragma', schema, name, value, start: this.statementStart, end: this.end };
  }

  private readonly pragmaValue = this.rule('PragmaValue', (): string =>
    this.OR([
      { ALT: this.signedNumber },
      { ALT: () => this.name().text },
      { ALT: () => this.take(T.ReservedSetting).image },
    ]),
  );

  private attach(): Attach {
    this.take(T.ATTACH);
    this.accept(T.DATABASE);
    const file = this.nameOrExpression();
    this.take(T.AS);
    const schema = this.nameOrExpression();
    const key = this.after(T.KEY, this.nameOrExpression);
    return { kind: 'attach', file, schema, key, start: this.statementStart, end: this.end };
  }

  private detach(): Detach {
    this.take(T.DETACH);
    this.accept(T.DATABASE);
    return { kind: 'detach', schema: this.nameOrExpression(), start: this.statementStart, end: this.end };
  }

  private readonly nameOrExpression = (): Expression => {
    const expression = this.expression();
    if (expression.kind !== 'column' || expression.table) return expression;
    return { kind: 'string', value: expression.name.text, start: expression.start, end: expression.end };
  };

  private vacuum(): Vacuum {
    this.take(T.VACUUM);
    const schema = this.optionalName();
    return {
      kind: 'vacuum',
      schema,
      into: this.after(T.INTO, this.expression),
      start: this.statementStart,
      end: this.end,
    };
  }

  private maintenance(): Analyze | Reindex {
    const kind = this.takeOneOf(T.Maintenance);
    return { kind, target: this.OPTION(() => this.qualifiedName()), start: this.statementStart, end: this.end };
  }
}
