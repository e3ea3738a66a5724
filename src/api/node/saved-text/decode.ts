// Turns the bytes of a text file into text, in whichever encoding it was saved.
//
// A byte-order mark settles the matter. Without one, the first bytes outside ASCII do: they are UTF-8 if they can be,
// and otherwise Windows-1252 if they look like a Western language. Anything else is refused, never guessed.
import { isAscii, isUtf8 } from 'node:buffer';
import { atLine, type InputContext, InputError } from './input-error.ts';

/** Decodes the next chunk, or with none the end of the input. */
type Decoder = (chunk: Buffer | undefined) => string;

/** Windows-1252 from 0x80 to 0x9f; it is Latin-1 elsewhere. Some Node releases wrongly decode it all as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

// These match bytes, read as Latin-1.
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;
const UNFINISHED_UTF8 = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;
/** A byte that Windows-1252 lacks, or a run of accented letters as long as a word in another script. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}/;

const BINARY_FORMATS = [
  ['PK\x03\x04', 'a zip archive or an Excel workbook: save it as CSV or text'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook: save it as CSV'],
  ['\x1f\x8b', 'compressed with gzip: unpack it first'],
  ['SQLite format 3\0', 'a database: open or attach it instead'],
  ['\xff\xfe\0\0', 'UTF-32: save it as UTF-8'],
  ['\0\0\xfe\xff', 'UTF-32: save it as UTF-8'],
];

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count > 0 || !text.includes('\r') ? count : text.split('\r').length - 1;
}

function decodeWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** The encoding that the first bytes show: by a mark, or by the zero in each ASCII character of UTF-16. */
function markedEncoding(head: string): string | undefined {
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(head)) return 'utf-16le';
  return /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(head) ? 'utf-16be' : undefined;
}

function canonicalEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new Error(`unknown encoding "${label}": use a name such as utf-8, windows-1252 or shift_jis`);
  }
}

class TextInput {
  /** The line on which the next chunk starts. */
  line = 1;
  private readonly context: InputContext;

  constructor(context: InputContext) {
    this.context = context;
  }

  decoderFor(head: Buffer, label: string | undefined): Decoder {
    const start = head.toString('latin1', 0, 16);
    const format = BINARY_FORMATS.find(([mark]) => start.startsWith(mark));
    if (format) throw new InputError(this.context, 1, `this file is ${format[1]}`);
    const encoding = markedEncoding(start) ?? (label === undefined ? undefined : canonicalEncoding(label));
    if (encoding === 'windows-1252') return (chunk) => decodeWindows1252(chunk?.toString('latin1') ?? '');
    return encoding === undefined ? this.undeclaredDecoder() : this.strictDecoder(encoding);
  }

  private strictDecoder(encoding: string): Decoder {
    const strict = new TextDecoder(encoding, { fatal: true });
    // Kept in step with the strict one, to show where a fault is.
    const lenient = new TextDecoder(encoding);
    return (chunk) => {
      const stream = chunk !== undefined;
      const text = lenient.decode(chunk, { stream });
      try {
        return strict.decode(chunk, { stream });
      } catch {
        throw this.fault(text, text.indexOf('\ufffd'), `the text is not valid ${encoding.toUpperCase()}`);
      }
    };
  }

  private undeclaredDecoder(): Decoder {
    let seen: 'ascii' | 'utf-8' | 'windows-1252' = 'ascii';
    let held: Buffer = Buffer.alloc(0);
    return (chunk) => {
      const all = chunk ? Buffer.concat([held, chunk]) : held;
      const unfinished = chunk && UNFINISHED_UTF8.exec(all.toString('latin1', Math.max(0, all.length - 3)));
      const bytes = all.subarray(0, all.length - (unfinished?.[0].length ?? 0));
      held = all.subarray(bytes.length);
      if (isAscii(bytes)) return bytes.toString('latin1');
      if (seen !== 'windows-1252' && isUtf8(bytes)) {
        seen = 'utf-8';
        return bytes.toString();
      }
      const text = this.westernText(bytes, seen);
      seen = 'windows-1252';
      return text;
    };
  }

  private westernText(bytes: Buffer, seen: string): string {
    const latin1 = bytes.toString('latin1');
    if (seen === 'utf-8' || UTF8_SEQUENCE.test(latin1)) {
      const text = seen === 'windows-1252' ? latin1 : bytes.toString();
      const at = text.search(seen === 'windows-1252' ? UTF8_SEQUENCE : /\ufffd/);
      throw this.fault(text, at, 'the file is only partly UTF-8, so its encoding is unclear');
    }
    const foreign = latin1.search(NOT_WESTERN);
    if (foreign >= 0) throw this.fault(latin1, foreign, 'the encoding is neither UTF-8 nor Windows-1252');
    if (seen === 'ascii') {
      const line = this.lineAt(latin1, latin1.search(/[\x80-\xff]/));
      const advice = `for another encoding, give ${this.context.option('encoding', 'NAME')}`;
      this.context.note(atLine(this.context, line, `not UTF-8, so read as Windows-1252; ${advice}`));
    }
    return decodeWindows1252(latin1);
  }

  private lineAt(text: string, offset: number): number {
    return this.line + countLineEnds(text.slice(0, Math.max(0, offset)));
  }

  private fault(text: string, offset: number, problem: string): InputError {
    const advice = `save it as UTF-8, or give ${this.context.option('encoding', 'NAME')}`;
    return new InputError(this.context, this.lineAt(text, offset), `${problem}; ${advice}`);
  }
}

/** Gives text as soon as its bytes arrive, so that a pipe can be answered line by line. */
export function* decodeSavedText(
  chunks: Iterable<Buffer>,
  context: InputContext,
  encoding?: string,
): Generator<string> {
  const input = new TextInput(context);
  let decode: Decoder | undefined;
  let head = Buffer.alloc(0);
  for (let chunk of chunks) {
    if (decode === undefined) {
      head = Buffer.concat([head, chunk]);
      if (head.length < 4 && head.at(-1) !== 0x0a) continue;
      decode = input.decoderFor(head, encoding);
      chunk = head;
    }
    const text = decode(chunk);
    input.line += countLineEnds(text);
    yield text;
  }
  if (decode === undefined) {
    decode = input.decoderFor(head, encoding);
    yield decode(head);
  }
  yield decode(undefined);
}
