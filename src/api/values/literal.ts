import { quoteText } from '../../names.ts';
import { toText } from '../../storage/value/convert.ts';
import type { Value } from '../../storage/value/value.ts';

/** A value as SQL would spell it. */
export function valueLiteral(value: Value): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return quoteText(value);
  if (value instanceof Uint8Array)
    return `x'${Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('')}'`;
  return toText(value).replace('Inf', '9.0e+999');
}
