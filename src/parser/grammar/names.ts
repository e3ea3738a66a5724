import type { Token } from '../lexer/lexer.ts';
import * as T from '../lexer/tokens.ts';
import type { Name, QualifiedName, Quote } from '../syntax/name.ts';
import { BaseGrammar } from './base.ts';

function quoteOf(character: string): Quote {
  return character === '"' || character === "'" || character === '`' || character === '[' ? character : '';
}

/** Names, lists of names, and type names. */
export abstract class NameGrammar extends BaseGrammar {
  /** The text of a quoted token, without its quotes. */
  protected unquote(token: Token, quote: Quote): string {
    const text = this.source.script.slice(token.startOffset + 1, token.end - 1);
    return quote !== '[' && text.includes(quote) ? text.replaceAll(quote + quote, quote) : text;
  }

  protected nameOf(token: Token): Name {
    const { script, origin } = this.source;
    const quote = quoteOf(script[token.startOffset]);
    const text = quote === '' ? token.image : this.unquote(token, quote);
    return { text, quote, start: token.startOffset - origin, end: token.end - origin };
  }

  protected readonly name = (): Name => this.nameOf(this.take(T.AnyName));

  protected readonly plainName = (): Name => this.nameOf(this.take(T.PlainName));

  protected optionalName(): Name | undefined {
    return this.accept(T.AnyName) ? this.nameOf(this.previous) : undefined;
  }

  protected qualifiedName(): QualifiedName {
    const first = this.name();
    const second = this.after(T.Dot, this.name);
    return second ? { schema: first, name: second } : { schema: undefined, name: first };
  }

  protected alias(): Name | undefined {
    return this.after(T.AS, this.name) ?? (this.accept(T.PlainName) ? this.nameOf(this.previous) : undefined);
  }

  /** Names up to a closing bracket. */
  protected readonly closedNames = (): Name[] => this.closed(this.list(this.name));

  /** The columns of a view, a common table or a foreign key. Old releases let them have a collation and an order. */
  protected readonly closedColumnNames = this.rule('ColumnNames', (): Name[] =>
    this.closed(
      this.list(() => {
        const name = this.name();
        const written = this.previous;
        this.after(T.COLLATE, this.plainName);
        this.accept(T.Direction);
        if (this.previous !== written && !this.source.stored) {
          this.refuse(`syntax error after column name "${written.image}"`, name.start);
        }
        return name;
      }),
    ),
  );

  /** Any words, with up to two numbers after them in brackets; or nothing. */
  protected readonly typeName = this.rule('TypeName', (): string => {
    const start = this.start;
    const written = this.after(T.PlainName, () => {
      this.repeat(T.PlainName, () => {});
      this.after(T.LeftBracket, () => {
        this.signedNumber();
        this.closed(this.after(T.Comma, this.signedNumber));
      });
      return this.textBetween(start, this.end);
    });
    return written ?? '';
  });

  protected readonly signedNumber = (): string => (this.acceptOneOf(T.Sign) ?? '') + this.take(T.PlainNumber).image;
}
