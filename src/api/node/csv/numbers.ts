// SQL reads text as a number only up to the first character that it does not know, so '1,5' counts as 1.
import { affinityOfType, isNumericAffinity } from '../../../storage/value/affinity.ts';
import { MAX_INT64, MIN_INT64 } from '../../../storage/value/value.ts';

const PLAIN_NUMBER = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;
/** With a decimal comma, or with marks between its thousands. */
const LOCAL_NUMBER = /^\s*[-+]?(?:\d+,\d+|\d{1,3}(?:[,.'’\s]\d{3})+(?:[,.]\d+)?|\d{1,2}(?:,\d\d)+,\d{3}(?:\.\d+)?)\s*$/;
const LONG_INTEGER = /^\s*[-+]?\d{16,}\s*$/;

export function looksNumeric(text: string): boolean {
  return PLAIN_NUMBER.test(text) || LOCAL_NUMBER.test(text);
}

export function isLocalNumber(text: string): boolean {
  return LOCAL_NUMBER.test(text) && !PLAIN_NUMBER.test(text);
}

export function isPlainNumber(text: string): boolean {
  return PLAIN_NUMBER.test(text);
}

/** Checks a value, and says why it would count as another number than the one written. */
export type NumberCheck = (text: string) => string | undefined;

/** Undefined for a column that does not hold numbers. */
export function numberCheck(column: string, declaredType: string): NumberCheck | undefined {
  const affinity = affinityOfType(declaredType);
  if (!isNumericAffinity(affinity)) return undefined;
  const keepsDigits = (whole: bigint): boolean =>
    affinity === 'real'
      ? Number.isFinite(Number(whole)) && BigInt(Number(whole)) === whole
      : whole >= MIN_INT64 && whole <= MAX_INT64;
  return (text) => {
    if (isLocalNumber(text)) {
      return `"${text}" would count as ${Number.parseFloat(text)} in the ${declaredType} column "${column}"; write it with a decimal point and no thousands separator, or make the column TEXT`;
    }
    if (!LONG_INTEGER.test(text) || keepsDigits(BigInt(text))) return undefined;
    return `${text} has more digits than the ${declaredType} column "${column}" can keep; make the column TEXT`;
  };
}
