// Reads literals straight from SQL text, for statements that are run without being parsed.

import type { Limits } from '../../limits.ts';
import { decodeHex } from '../../parser/grammar/literals.ts';
import { scanToken, type Token } from '../../parser/lexer/lexer.ts';
import * as T from '../../parser/lexer/tokens.ts';
import { readNumber } from '../../storage/value/number-text.ts';
import type { Value } from '../../storage/value/value.ts';

/** In UTF-8, one unit of a string takes at most this many bytes. */
const MAX_BYTES_PER_UNIT = 3;

/** Whether a statement of this length is surely not too long, and holds no value that is. */
export function isWithinLimits(size: number, { length, sqlLength }: Limits): boolean {
  return size * MAX_BYTES_PER_UNIT <= Math.min(length, sqlLength);
}

/** Puts the literal after `start` in `values[position]`, and returns where it ends. Undefined where there is none. */
export function readLiteral(script: string, start: number, values: Value[], position: number): number | undefined {
  const first = scanToken(script, start);
  const isNegative = first.tokenType === T.Minus;
  const token = isNegative ? scanToken(script, first.end) : first;
  const value = literalValue(script, token, isNegative);
  if (value === undefined) return undefined;
  values[position] = value;
  return token.end;
}

function literalValue(script: string, token: Token, isNegative: boolean): Value | undefined {
  const { tokenType, startOffset, end } = token;
  if (tokenType === T.Integer || tokenType === T.Real) return readNumber(isNegative ? `-${token.image}` : token.image);
  if (isNegative) return undefined;
  if (tokenType === T.Blob) return decodeHex(script, startOffset + 2, end - 1);
  if (tokenType !== T.Text) return tokenType === T.NULL ? null : undefined;
  const text = script.slice(startOffset + 1, end - 1);
  // SQL cannot hold a NUL.
  if (text.includes('\0')) return undefined;
  return text.includes("'") ? text.replaceAll("''", "'") : text;
}
