import type { TokenType as ChevrotainTokenType } from 'chevrotain';

/** Every token type and category. */
export const typesByName = new Map<string, TokenType>();

/** Each keyword, in capitals, with its token type. */
export const keywordTypes = new Map<string, TokenType>();

/** The lexer is hand-written, so a type has no pattern. Its categories are also kept as bits, for a quick test. */
export class TokenType implements ChevrotainTokenType {
  readonly name: string;
  readonly CATEGORIES: TokenType[] = [];
  readonly id: number;
  /** This type and, for a category, every type within it. */
  readonly members: TokenType[] = [this];
  private readonly ownBit: number;
  private categoryBits = 0;

  constructor(name: string, categories: readonly TokenType[], ownBit: number) {
    this.name = name;
    this.id = typesByName.size;
    typesByName.set(name, this);
    this.ownBit = ownBit;
    for (const category of categories) this.join(category);
  }

  join(category: TokenType): void {
    this.CATEGORIES.push(category);
    this.categoryBits |= category.ownBit | category.categoryBits;
    category.addMember(this);
  }

  private addMember(member: TokenType): void {
    this.members.push(member);
    for (const wider of this.CATEGORIES) wider.addMember(member);
  }

  /** Whether this is the type, or in the category. */
  is(type: TokenType): boolean {
    return this === type || (this.categoryBits & type.ownBit) !== 0;
  }
}

export function token(name: string, ...categories: TokenType[]): TokenType {
  return new TokenType(name, categories, 0);
}

/** `spellings` are one or more words that the grammar treats alike. */
export function keyword(spellings: string, ...categories: TokenType[]): TokenType {
  const words = spellings.split(' ');
  const type = new TokenType(words[0], categories, 0);
  for (const word of words) keywordTypes.set(word, type);
  return type;
}

/** There is room for 32. */
let categoryCount = 0;

export function category(name: string, ...within: TokenType[]): TokenType {
  return new TokenType(name, within, 1 << categoryCount++);
}

/** A category whose members each stand for a value in the syntax tree. */
export interface Choice<Meaning> extends TokenType {
  readonly meanings: ReadonlyMap<TokenType, Meaning>;
}

export function choice<const Meaning>(
  name: string,
  members: readonly (readonly [TokenType, Meaning])[],
): Choice<Meaning> {
  const type = Object.assign(category(name), { meanings: new Map(members) });
  for (const [member] of members) member.join(type);
  return type;
}
