// What every part of the grammar stands on: the token stream, errors, and shorthands for Chevrotain's DSL.
//
// Chevrotain learns the grammar by running each rule once with dummy results. So an action that looks inside
// a result goes in `ACTION`, which that run skips.
import { EmbeddedActionsParser } from 'chevrotain';
import { type SqliteError, sqlError } from '../../error.ts';
import { DEFAULT_LIMITS, type Limits, MAX_NESTING } from '../../limits.ts';
import { trimmedSlice } from '../lexer/characters.ts';
import { Token } from '../lexer/lexer.ts';
import { type Choice, type TokenType, typesByName } from '../lexer/token-type.ts';
import * as T from '../lexer/tokens.ts';
import { Mismatch, tooDeeplyNested, unexpectedToken } from '../syntax-error.ts';
import { buildLookahead, type Lookahead } from './lookahead.ts';

/** The text to parse, and how. */
export interface Source {
  readonly script: string;
  /** The offset in the script from which spans are counted. */
  readonly origin: number;
  readonly limits: Limits;
  /** Text from a file's schema may hold what only older releases of SQLite accepted. */
  readonly stored: boolean;
}

const NO_SOURCE: Source = { script: '', origin: 0, limits: DEFAULT_LIMITS, stored: false };
const NO_TOKEN = new Token(T.EndOfInput, '', 0, 0);

/** Shared by all the empty lists in the trees. */
export const NONE: readonly never[] = [];

/** The DSL numbers the productions of a rule up to 255, and names 0 to 9 itself. */
const FIRST_FREE_OCCURRENCE = 10;
const FREE_OCCURRENCES = 246;

export abstract class BaseGrammar extends EmbeddedActionsParser {
  next = NO_TOKEN;
  protected previous = NO_TOKEN;
  protected source = NO_SOURCE;
  private nesting = 0;
  private refusal: SqliteError | undefined = undefined;
  private occurrences = 0;
  private readonly lookaheads = new Map<number, Lookahead>();

  declare protected getCurrRuleFullName: () => string;
  /** Chevrotain's key for each rule, and that of the rule which is running. */
  declare protected fullRuleNameToShort: Record<string, number>;
  declare protected currRuleShortName: number;

  /** Only a grammar that is to be analysed needs Chevrotain to know its tokens. */
  constructor(forAnalysis = false) {
    super(forAnalysis ? [...typesByName.values()] : {}, { maxLookahead: 1 });
  }

  /** Runs a rule over the text that starts at the token `first`. */
  protected read<Result>(source: Source, first: Token, rule: () => Result): Result {
    this.source = source;
    this.next = first;
    this.nesting = 0;
    this.refusal = undefined;
    try {
      const result = rule();
      if (this.refusal) throw this.refusal;
      return result;
    } catch (error) {
      this.reset();
      if (error instanceof Mismatch) throw unexpectedToken(this.next, this.previous, this.start);
      // The nesting limit fits a fresh stack, but the caller may have used much of it.
      throw error instanceof RangeError ? tooDeeplyNested(this.start) : error;
    } finally {
      this.source = NO_SOURCE;
      this.next = this.previous = NO_TOKEN;
    }
  }

  // Chevrotain's engine calls these two methods.

  protected getLaFuncFromCache(key: number): Lookahead {
    let lookahead = this.lookaheads.get(key);
    if (lookahead === undefined) {
      lookahead = buildLookahead(this.getCurrRuleFullName(), key);
      this.lookaheads.set(key, lookahead);
    }
    return lookahead;
  }

  protected getLexerPosition(): number {
    return this.next.startOffset;
  }

  protected consumeToken(): Token {
    if (this.refusal !== undefined) throw this.refusal;
    const token = this.next;
    this.previous = token;
    this.next = token.following();
    return token;
  }

  /** Where the next token starts. */
  protected get start(): number {
    return this.next.startOffset - this.source.origin;
  }

  /** Where the last token ended. */
  protected get end(): number {
    return this.previous.end - this.source.origin;
  }

  /** A stretch of the statement, less any spaces at its ends. */
  protected textBetween(start: number, end: number): string {
    const { script, origin } = this.source;
    return trimmedSlice(script, origin + start, origin + end);
  }

  /** Fails the statement once the next token is known to fit, since in SQLite a syntax error there comes first. */
  protected refuse(message: string, offset: number, hint?: string): void {
    if (!this.RECORDING_PHASE) this.refusal = sqlError(message, { offset, hint });
  }

  /** Makes the next token a syntax error if it has this type. */
  protected forbid(type: TokenType): void {
    if (this.next.is(type)) throw new Mismatch();
  }

  /** Counts a level of recursion, until `leave`. */
  protected enter(levels = 1): void {
    this.nesting += levels;
    if (this.nesting > MAX_NESTING) throw tooDeeplyNested(this.end - 1);
  }

  protected leave(levels = 1): void {
    this.nesting -= levels;
  }

  // The shorthands below number their productions themselves. Those that decide on one given token record the
  // same production as the DSL would, and then test the token directly, which saves time and stack.

  private occurrence(): number {
    return FIRST_FREE_OCCURRENCE + (this.occurrences++ % FREE_OCCURRENCES);
  }

  /** RULE. Calling the result is SUBRULE, less the stacks and frames that serve only error recovery. */
  protected rule<Result, Argument = void>(
    name: string,
    body: (argument: Argument) => Result,
  ): (argument: Argument) => Result {
    const rule = this.RULE(name, body);
    const key = this.fullRuleNameToShort[name];
    return (argument) => {
      if (this.RECORDING_PHASE) return this.subrule(this.occurrence(), rule);
      const outer = this.currRuleShortName;
      this.currRuleShortName = key;
      const result = body(argument);
      this.currRuleShortName = outer;
      return result;
    };
  }

  /** CONSUME. */
  protected take(type: TokenType): Token {
    if (this.next.is(type)) return this.consumeToken();
    if (!this.RECORDING_PHASE) throw new Mismatch();
    this.consume(this.occurrence(), type);
    return NO_TOKEN;
  }

  /** Takes each token in turn. */
  protected phrase(...types: TokenType[]): true {
    for (const type of types) this.take(type);
    return true;
  }

  /** An optional token. */
  protected accept(type: TokenType): boolean {
    if (this.RECORDING_PHASE) this.recordOption(type, () => {});
    if (!this.next.is(type)) return false;
    this.consumeToken();
    return true;
  }

  /** An optional part that opens with a token. */
  protected after<Result>(type: TokenType, rest: () => Result): Result | undefined {
    if (this.RECORDING_PHASE) this.recordOption(type, rest);
    if (!this.next.is(type)) return undefined;
    this.consumeToken();
    return rest();
  }

  private recordOption(type: TokenType, rest: () => unknown): void {
    this.option(this.occurrence(), () => [this.take(type), rest()]);
  }

  /** Any number of parts that each open with a token. */
  protected repeat(type: TokenType, rest: () => unknown): void {
    if (this.RECORDING_PHASE) this.recordRepetition(type, rest);
    while (this.next.is(type)) {
      this.consumeToken();
      rest();
    }
  }

  private recordRepetition(type: TokenType, rest: () => unknown): void {
    this.many(this.occurrence(), () => [this.take(type), rest()]);
  }

  /** One or more items with commas between them. */
  protected list<Item>(item: () => Item): Item[] {
    const items = [item()];
    if (this.RECORDING_PHASE) this.recordRepetition(T.Comma, item);
    while (this.next.tokenType === T.Comma) {
      this.consumeToken();
      items.push(item());
    }
    return items;
  }

  /** Takes a closing bracket and passes on what stood before it. */
  protected closed<Content>(content: Content): Content {
    this.take(T.RightBracket);
    return content;
  }

  /** What the last token means as a member of a category. */
  protected meaning<Meaning>(choice: Choice<Meaning>): Meaning {
    return choice.meanings.get(this.previous.tokenType) as Meaning;
  }

  protected takeOneOf<Meaning>(choice: Choice<Meaning>): Meaning {
    this.take(choice);
    return this.meaning(choice);
  }

  protected acceptOneOf<Meaning>(choice: Choice<Meaning>): Meaning | undefined {
    return this.accept(choice) ? this.meaning(choice) : undefined;
  }
}
