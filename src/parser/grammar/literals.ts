import { isDigit, isHexDigit } from '../lexer/characters.ts';
import type { Token } from '../lexer/lexer.ts';
import * as T from '../lexer/tokens.ts';
import type { Call, Expression, NumberLiteral, Parameter } from '../syntax/expression.ts';
import { NONE } from './base.ts';
import { NameGrammar } from './names.ts';

export function decodeHex(script: string, start: number, end: number): Uint8Array {
  const digit = (offset: number): number => {
    const code = script.charCodeAt(offset);
    return (code & 0xf) + (code > 0x39 ? 9 : 0);
  };
  const bytes = new Uint8Array((end - start) / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = digit(start + 2 * i) * 16 + digit(start + 2 * i + 1);
  return bytes;
}

function hasStraySeparator(number: string, isPart: (code: number) => boolean): boolean {
  for (let i = number.indexOf('_'); i >= 0; i = number.indexOf('_', i + 1)) {
    if (!isPart(number.charCodeAt(i - 1)) || !isPart(number.charCodeAt(i + 1))) return true;
  }
  return false;
}

/** The operands of one token: literals and parameters. */
export abstract class LiteralGrammar extends NameGrammar {
  /** The name of each parameter number so far. */
  protected parameters: (string | undefined)[] = [];
  private parameterNumbers: Map<string, number> | undefined = undefined;

  protected forgetParameters(): void {
    this.parameters = [];
    this.parameterNumbers = undefined;
  }

  protected literalOf(token: Token): Expression {
    const { script, origin } = this.source;
    const start = token.startOffset - origin;
    const end = token.end - origin;
    switch (token.tokenType) {
      case T.Integer:
        return { kind: 'number', form: 'integer', text: token.image, start, end };
      case T.Text:
        return { kind: 'string', value: this.unquote(token, "'"), start, end };
      case T.Real:
        return { kind: 'number', form: 'real', text: token.image, start, end };
      case T.Hex:
        return { kind: 'number', form: 'hex', text: token.image, start, end };
      case T.SeparatedNumber:
        return this.separatedNumber(token.image, start, end);
      case T.Blob:
        return { kind: 'blob', value: decodeHex(script, token.startOffset + 2, token.end - 1), start, end };
      default:
        return { kind: 'null', start, end };
    }
  }

  private separatedNumber(written: string, start: number, end: number): NumberLiteral {
    const hex = /^0x/i.test(written);
    if (hasStraySeparator(written, hex ? isHexDigit : isDigit)) {
      this.refuse(`unrecognized token: "${written}"`, start, 'an underscore must stand between two digits');
    }
    const decimalForm = /[.e]/i.test(written) ? 'real' : 'integer';
    return { kind: 'number', form: hex ? 'hex' : decimalForm, text: written.replaceAll('_', ''), start, end };
  }

  protected currentMoment(): Call {
    const name = this.nameOf(this.take(T.CurrentMoment));
    const { start, end } = name;
    return {
      kind: 'call',
      name,
      distinct: false,
      star: false,
      args: NONE,
      orderBy: NONE,
      filter: undefined,
      over: undefined,
      start,
      end,
    };
  }

  protected parameter(): Parameter {
    const start = this.start;
    const written = this.take(T.Variable).image;
    const index = this.RECORDING_PHASE ? 0 : this.numberParameter(written, start);
    if (this.parameters.length > this.source.limits.variableNumber) this.refuse('too many SQL variables', start);
    return { kind: 'parameter', index, start, end: this.end };
  }

  private numberParameter(written: string, start: number): number {
    if (written === '?') return this.parameters.push(undefined);
    if (written[0] === '?') return this.claimNumber(written, start);
    // SQLite keeps `#1` and the like for its own use.
    if (written[0] === '#' && isDigit(written.charCodeAt(1))) this.refuse(`near "${written}": syntax error`, start);
    this.parameterNumbers ??= new Map();
    const index = this.parameterNumbers.get(written) ?? this.parameters.push(written);
    this.parameterNumbers.set(written, index);
    return index;
  }

  private claimNumber(written: string, start: number): number {
    const index = Number(written.slice(1));
    const most = this.source.limits.variableNumber;
    if (index < 1 || index > most) {
      this.refuse(`variable number must be between ?1 and ?${most}`, start);
    } else {
      while (this.parameters.length < index) this.parameters.push(undefined);
      this.parameters[index - 1] ??= written;
    }
    return index;
  }
}
