// printf and format.
import { quoteText } from '../../../names.ts';
import { toDouble, toInt32, toInteger } from '../../../storage/value/convert.ts';
import { decodeUtf8, encodeText, textByteLength } from '../../../storage/value/text-codec.ts';
import type { Value } from '../../../storage/value/value.ts';
import { beforeNul, countCharacters, skipCharacters } from '../characters.ts';
import { scalar, textArgument } from '../declare.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { escapeControls, quoteVisibly } from '../encodings.ts';
import { checkedText, checkLength } from '../length-limit.ts';
import { type Directive, type ParsedDirective, parseFormat } from './directive.ts';
import { formatInteger, formatReal } from './numbers.ts';

const CONVERSIONS_OF_TEXT = 'szqQw';
/** Those that write at least as many characters as their precision. */
const REPEATING_CONVERSIONS = 'diuxXoprc';
const CONVERSIONS = `feEgG%n${REPEATING_CONVERSIONS}${CONVERSIONS_OF_TEXT}`;

/** Precision counts bytes, or characters under the `!` flag. */
function truncate(text: string, { precision, extended }: Directive): string {
  if (precision < 0 || precision >= text.length * 3) return text;
  if (extended) return text.slice(0, skipCharacters(text, 0, precision));
  const bytes = encodeText(text.slice(0, precision + 1), 'UTF-8');
  return decodeUtf8(bytes, 0, Math.min(precision, bytes.length));
}

function formatText(text: string | null, directive: Directive): string {
  const { conversion, alternate } = directive;
  if (conversion === 's' || conversion === 'z') return truncate(text ?? '', directive);
  if (text === null) return truncate(conversion === 'Q' ? 'NULL' : '(NULL)', directive);
  const kept = truncate(text, directive);
  if (conversion === 'w') return kept.replaceAll('"', '""');
  if (conversion === 'Q') return alternate ? quoteVisibly(kept) : quoteText(kept);
  return (alternate ? escapeControls(kept) : kept).replaceAll("'", "''");
}

function convert(site: CallSite, value: Value, directive: Directive): string {
  const { encoding } = site.environment;
  switch (directive.conversion) {
    case 'f':
    case 'e':
    case 'E':
    case 'g':
    case 'G':
      return formatReal(toDouble(value, encoding), directive);
    case 'c': {
      const text = textArgument(site, value);
      return (text.slice(0, skipCharacters(text, 0, 1)) || '\0').repeat(Math.max(1, directive.precision));
    }
    default:
      if (!CONVERSIONS_OF_TEXT.includes(directive.conversion))
        return formatInteger(toInteger(value, encoding), directive);
      return formatText(value === null ? null : beforeNul(textArgument(site, value)), directive);
  }
}

function pad(text: string, { width, leftJustify, extended, conversion }: Directive): string {
  if (width === 0) return text;
  const length = extended || conversion === 'c' ? countCharacters(text) : textByteLength(text, 'UTF-8');
  const spaces = ' '.repeat(Math.max(0, width - length));
  return leftJustify ? text + spaces : spaces + text;
}

/** Fills in a width or precision of `*` from the arguments that start at `next`. */
function withArguments(parsed: ParsedDirective, values: readonly Value[], next: number): Directive {
  const width = parsed.takesWidth ? toInt32(values[next] ?? null) : parsed.width;
  const precision = parsed.takesPrecision ? toInt32(values[next + Number(parsed.takesWidth)] ?? null) : undefined;
  return {
    ...parsed,
    leftJustify: parsed.leftJustify || width < 0,
    width: Math.abs(width) & 0x7fffffff,
    precision: precision === undefined ? parsed.precision : Math.abs(precision) | 0,
  };
}

function directivesOf(site: CallSite, format: Value): readonly ParsedDirective[] {
  let cached = site.cache as { format: Value; directives: ParsedDirective[] } | undefined;
  if (cached?.format !== format) {
    cached = { format, directives: parseFormat(beforeNul(textArgument(site, format))) };
    site.cache = cached;
  }
  return cached.directives;
}

/** Missing arguments are NULL, and an unknown conversion ends the output. If nothing came before it, the result is NULL. */
function printf(site: CallSite, format: Value = null, ...values: Value[]): Value {
  if (format === null) return null;
  const { environment } = site;
  const directives = directivesOf(site, format);
  let result = '';
  let next = 0;
  for (const parsed of directives) {
    const { conversion, takesWidth, takesPrecision } = parsed;
    result += parsed.textBefore;
    if (conversion === '' || !CONVERSIONS.includes(conversion)) {
      if (result === '' && parsed === directives[0]) return null;
      break;
    }
    const directive = takesWidth || takesPrecision ? withArguments(parsed, values, next) : parsed;
    next += Number(takesWidth) + Number(takesPrecision);
    if (conversion === 'n') continue;
    const precision = REPEATING_CONVERSIONS.includes(conversion) ? directive.precision : 0;
    checkLength(environment, result.length + Math.max(directive.width, precision));
    const text = pad(conversion === '%' ? '%' : convert(site, values[next++] ?? null, directive), directive);
    checkLength(environment, result.length + text.length);
    result += text;
  }
  return checkedText(environment, result);
}

export function printfFunctions(): ScalarFunction[] {
  return [scalar('printf', [0, Infinity], printf), scalar('format', [0, Infinity], printf)];
}
