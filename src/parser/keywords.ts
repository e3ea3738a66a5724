import { keywordAt } from './lexer/keyword-table.ts';
import { keywordTypes } from './lexer/token-type.ts';

/** Every keyword of the dialect, in capitals. */
export const KEYWORDS: readonly string[] = [...keywordTypes.keys()].sort();

export function isKeyword(word: string): boolean {
  return keywordAt(word, 0, word.length) !== undefined;
}
