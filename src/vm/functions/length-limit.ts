// Holding results to the connection's limit on the length of a string or blob.
import { SqliteError } from '../../error.ts';
import { encodeText } from '../../storage/value/text-codec.ts';
import type { FunctionEnvironment } from './definition.ts';

/** A UTF-16 unit takes one to three bytes of UTF-8, so the bytes rarely need counting. */
export function exceedsBytes(text: string, limit: number): boolean {
  return text.length * 3 > limit && (text.length > limit || encodeText(text, 'UTF-8').length > limit);
}

/** Call it before building a result of this size, as V8's own limit is an error of another kind. */
export function checkLength(environment: FunctionEnvironment, length: number): void {
  if (length > environment.limits.length) throw new SqliteError('SQLITE_TOOBIG');
}

export function checkedText(environment: FunctionEnvironment, text: string): string {
  if (exceedsBytes(text, environment.limits.length)) throw new SqliteError('SQLITE_TOOBIG');
  return text;
}
