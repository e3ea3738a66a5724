// Cuts tokens from SQL text one at a time, so that a script of any size needs no token array.
// It never throws: text that is no token comes back as `Illegal`. Character codes are written as numbers for speed.
import type { IToken } from 'chevrotain';
import { continuesWord, isDigit, isHexDigit, isSpace, startsWord } from './characters.ts';
import { keywordAt } from './keyword-table.ts';
import type { TokenType } from './token-type.ts';
import * as T from './tokens.ts';

/** `startOffset` and `end` are offsets into the whole script. */
export class Token implements IToken {
  readonly tokenType: TokenType;
  readonly startOffset: number;
  readonly end: number;
  private readonly script: string;
  private next: Token | undefined = undefined;

  constructor(type: TokenType, script: string, start: number, end: number) {
    this.tokenType = type;
    this.startOffset = start;
    this.end = end;
    this.script = script;
  }

  get tokenTypeIdx(): number {
    return this.tokenType.id;
  }

  get image(): string {
    return this.script.slice(this.startOffset, this.end);
  }

  /** Whether the token is of this type or category. */
  is(type: TokenType): boolean {
    return this.tokenType.is(type);
  }

  /** The token after this one. */
  following(): Token {
    return this.next ?? this.scanNext();
  }

  /** As `following`, for a token that will be asked for again. */
  peek(): Token {
    this.next ??= this.scanNext();
    return this.next;
  }

  private scanNext(): Token {
    const token = scanToken(this.script, this.end);
    const type = token.tokenType;
    if (type !== T.WINDOW && type !== T.OVER && type !== T.FILTER) return token;
    return actsAsKeyword(this.script, this, token)
      ? token
      : new Token(T.Identifier, this.script, token.startOffset, token.end);
  }
}

/** WINDOW, OVER and FILTER are keywords only in `WINDOW name AS`, `) OVER (`, `) OVER name` and `) FILTER (`. */
function actsAsKeyword(script: string, previous: Token, token: Token): boolean {
  const next = scanToken(script, token.end);
  const named = next.is(T.PlainName) || next.is(T.JoinWord) || next.is(T.WINDOW) || next.is(T.OVER);
  if (token.is(T.WINDOW)) return named && scanToken(script, next.end).is(T.AS);
  return previous.is(T.RightBracket) && (next.is(T.LeftBracket) || (named && token.is(T.OVER)));
}

/** The first token at or after `offset`. */
export function scanToken(script: string, offset: number): Token {
  const start = skipBlanks(script, offset);
  if (start >= script.length) return new Token(T.EndOfInput, script, script.length, script.length);
  const code = script.charCodeAt(start);
  if (startsWord(code)) return scanWord(script, start);
  if (isDigit(code)) return scanNumber(script, start);
  const type = LONE_CHARACTERS[code];
  return type === undefined ? scanSymbol(script, start) : new Token(type, script, start, start + 1);
}

/** The tokens of one character that begin no longer token. */
const LONE_CHARACTERS = new Array<TokenType | undefined>(128).fill(undefined);
for (const [character, type] of [
  ['(', T.LeftBracket],
  [')', T.RightBracket],
  [',', T.Comma],
  [';', T.Semicolon],
  ['+', T.Plus],
  ['*', T.Star],
  ['/', T.Slash],
  ['%', T.Percent],
  ['&', T.Ampersand],
  ['~', T.Tilde],
] as const) {
  LONE_CHARACTERS[character.charCodeAt(0)] = type;
}

/** The other operators, each before those that it begins with. */
const OPERATORS: readonly { text: string; type: TokenType }[] = [
  { text: '==', type: T.Equal },
  { text: '=', type: T.Equal },
  { text: '.', type: T.Dot },
  { text: '->>', type: T.LongArrow },
  { text: '->', type: T.Arrow },
  { text: '-', type: T.Minus },
  { text: '<=', type: T.LessOrEqual },
  { text: '<>', type: T.NotEqual },
  { text: '<<', type: T.ShiftLeft },
  { text: '<', type: T.Less },
  { text: '>=', type: T.GreaterOrEqual },
  { text: '>>', type: T.ShiftRight },
  { text: '>', type: T.Greater },
  { text: '!=', type: T.NotEqual },
  { text: '||', type: T.Concat },
  { text: '|', type: T.Pipe },
];

const OPERATOR_STARTS = Uint8Array.from(OPERATORS, ({ text }) => text.charCodeAt(0));

const BYTE_ORDER_MARK = 0xfeff;

/** Reading past the end of a string would make V8 drop its optimised code. */
function codeAt(script: string, offset: number): number {
  return offset < script.length ? script.charCodeAt(offset) : -1;
}

/** Skips spaces and comments. A comment that is never closed runs to the end. */
function skipBlanks(script: string, offset: number): number {
  for (;;) {
    const code = codeAt(script, offset);
    if (isSpace(code) || code === BYTE_ORDER_MARK) offset++;
    else if (code === 0x2d && codeAt(script, offset + 1) === 0x2d) offset = endOf('\n', script, offset + 2);
    else if (code === 0x2f && codeAt(script, offset + 1) === 0x2a && offset + 2 < script.length) {
      offset = endOf('*/', script, offset + 2);
    } else return offset;
  }
}

/** The offset just past the next `closer`, or the end of the script. */
function endOf(closer: string, script: string, from: number): number {
  const found = script.indexOf(closer, from);
  return found < 0 ? script.length : found + closer.length;
}

const WORD_CHARACTERS = Uint8Array.from({ length: 0x80 }, (_, code) => Number(continuesWord(code)));

function endOfWord(script: string, offset: number): number {
  for (; offset < script.length; offset++) {
    const code = script.charCodeAt(offset);
    if (code < 0x80 && WORD_CHARACTERS[code] === 0) break;
  }
  return offset;
}

function scanWord(script: string, start: number): Token {
  const end = endOfWord(script, start + 1);
  if (end === start + 1 && (script.charCodeAt(start) | 0x20) === 0x78 && codeAt(script, end) === 0x27) {
    return scanBlob(script, start);
  }
  return new Token(keywordAt(script, start, end) ?? T.Identifier, script, start, end);
}

function scanBlob(script: string, start: number): Token {
  let end = start + 2;
  while (isHexDigit(codeAt(script, end))) end++;
  const valid = codeAt(script, end) === 0x27 && (end - start) % 2 === 0;
  return new Token(valid ? T.Blob : T.Illegal, script, start, endOf("'", script, end));
}

function scanNumber(script: string, start: number): Token {
  let end = start;
  while (isDigit(codeAt(script, end))) end++;
  const next = codeAt(script, end);
  if (next !== 0x2e && !continuesWord(next)) return new Token(T.Integer, script, start, end);
  if (next === 0x2e) {
    end++;
    while (isDigit(codeAt(script, end))) end++;
    if (!continuesWord(codeAt(script, end))) return new Token(T.Real, script, start, end);
  }
  return scanUnusualNumber(script, start);
}

const HEX_NUMBER = /0[xX][\da-fA-F][\da-fA-F_]*/y;
const DECIMAL_NUMBER = /[\d_]*(?:\.[\d_]*)?(?:[eE][-+]?\d[\d_]*)?/y;

/** A number in hex, with an exponent or with underscores; or one that runs into a word. */
function scanUnusualNumber(script: string, start: number): Token {
  HEX_NUMBER.lastIndex = DECIMAL_NUMBER.lastIndex = start;
  const hex = HEX_NUMBER.test(script);
  if (!hex) DECIMAL_NUMBER.test(script);
  const end = (hex ? HEX_NUMBER : DECIMAL_NUMBER).lastIndex;
  if (continuesWord(codeAt(script, end))) return new Token(T.Illegal, script, start, endOfWord(script, end));
  if (script.slice(start, end).includes('_')) return new Token(T.SeparatedNumber, script, start, end);
  return new Token(hex ? T.Hex : T.Real, script, start, end);
}

function scanSymbol(script: string, start: number): Token {
  const character = script[start];
  switch (character) {
    case "'":
      return scanQuoted(T.Text, script, start);
    case '"':
    case '`':
      return scanQuoted(T.Identifier, script, start);
    case '[': {
      const close = script.indexOf(']', start);
      return close < 0 ? unclosed(script, start) : new Token(T.Identifier, script, start, close + 1);
    }
    case '?': {
      let end = start + 1;
      while (isDigit(codeAt(script, end))) end++;
      return new Token(T.Variable, script, start, end);
    }
    case ':':
    case '@':
    case '$':
    case '#':
      return scanNamedVariable(script, start);
    default:
      return character === '.' && isDigit(codeAt(script, start + 1))
        ? scanNumber(script, start)
        : scanOperator(script, start);
  }
}

function scanOperator(script: string, start: number): Token {
  const code = script.charCodeAt(start);
  for (let i = 0; i < OPERATORS.length; i++) {
    const { text, type } = OPERATORS[i];
    if (OPERATOR_STARTS[i] === code && continuesAs(text, script, start))
      return new Token(type, script, start, start + text.length);
  }
  return new Token(T.Illegal, script, start, start + 1);
}

function continuesAs(text: string, script: string, start: number): boolean {
  for (let i = 1; i < text.length; i++) if (codeAt(script, start + i) !== text.charCodeAt(i)) return false;
  return true;
}

/** Inside quotes, the quote is written twice. */
function scanQuoted(type: TokenType, script: string, start: number): Token {
  const quote = script[start];
  for (let close = script.indexOf(quote, start + 1); close >= 0; close = script.indexOf(quote, close + 2)) {
    if (codeAt(script, close + 1) !== script.charCodeAt(start)) return new Token(type, script, start, close + 1);
  }
  return unclosed(script, start);
}

function unclosed(script: string, start: number): Token {
  return new Token(T.Illegal, script, start, script.length);
}

/** As in Tcl, the name may hold `::` and end with a subscript in brackets. */
function scanNamedVariable(script: string, start: number): Token {
  let end = endOfWord(script, start + 1);
  let named = end > start + 1;
  while (script.startsWith('::', end)) {
    const from = end + 2;
    end = endOfWord(script, from);
    named ||= end > from;
  }
  if (!named || codeAt(script, end) !== 0x28) return new Token(named ? T.Variable : T.Illegal, script, start, end);
  while (end < script.length && script[end] !== ')' && !isSpace(script.charCodeAt(end))) end++;
  return script[end] === ')' ? new Token(T.Variable, script, start, end + 1) : new Token(T.Illegal, script, start, end);
}
