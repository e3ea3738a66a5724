// One `%` directive of a format: flags, width, precision and conversion.

export interface Directive {
  /** `-` */
  readonly leftJustify: boolean;
  /** What stands before a number that is not negative: `+`, a space or nothing. */
  readonly plusSign: string;
  /** `#` */
  readonly alternate: boolean;
  /** `!`: more digits for reals, and characters rather than bytes for text. */
  readonly extended: boolean;
  /** `0` */
  readonly zeroPad: boolean;
  /** `,` */
  readonly thousands: boolean;
  readonly width: number;
  /** -1 where there is none. */
  readonly precision: number;
  readonly conversion: string;
}

export interface ParsedDirective extends Directive {
  /** The text between the directive before and this one. */
  readonly textBefore: string;
  /** The width is `*`, and comes from the arguments. */
  readonly takesWidth: boolean;
  readonly takesPrecision: boolean;
}

const DIRECTIVE = /([^%]*)(%([-+ #!0,]*)(\*|\d*)(?:\.(\*|\d*))?l{0,2}([\s\S]?))?/y;

/** Numbers in a format wrap around at 31 bits. */
function readCount(digits: string): number {
  let count = 0;
  for (const digit of digits === '*' ? '' : digits) count = (count * 10 + Number(digit)) & 0x7fffffff;
  return count;
}

/** The last directive has no conversion, and only carries the text at the end. */
export function parseFormat(format: string): ParsedDirective[] {
  const directives: ParsedDirective[] = [];
  DIRECTIVE.lastIndex = 0;
  for (let conversion = '%'; conversion !== ''; ) {
    const [, text, whole, flags = '', width = '', precision, letter = ''] = DIRECTIVE.exec(format) as (
      | string
      | undefined
    )[];
    conversion = letter;
    directives.push({
      leftJustify: flags.includes('-'),
      plusSign: flags.replace(/[^+ ]/g, '').slice(-1),
      alternate: flags.includes('#'),
      extended: flags.includes('!'),
      zeroPad: flags.includes('0'),
      thousands: flags.includes(','),
      width: readCount(width),
      precision: precision === undefined ? -1 : readCount(precision),
      conversion,
      textBefore: whole === '%' ? `${text}%` : (text ?? ''),
      takesWidth: width === '*',
      takesPrecision: precision === '*',
    });
  }
  return directives;
}
