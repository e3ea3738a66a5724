// JSONB to standard JSON text.
import { sqlError } from '../../../error.ts';
import { ByteBuffer } from './byte-buffer.ts';
import {
  ARRAY,
  elementEnd,
  FALSE,
  FLOAT,
  FLOAT5,
  INT,
  INT5,
  kindAt,
  MAX_DEPTH,
  malformedJson,
  NULL,
  OBJECT,
  payloadStart,
  TEXT,
  TEXT5,
  TEXTJ,
  TEXTRAW,
  TRUE,
} from './jsonb.ts';
import { escapeText, payloadText, quoteJson } from './strings.ts';

const output = new ByteBuffer();

/** With `indent`, each member and element starts a line. */
export function renderJson(json: Uint8Array, at: number, indent?: string): string {
  output.clear();
  writeElement(json, at, elementEnd(json, at), 0, indent);
  return output.toText();
}

function writeElement(json: Uint8Array, at: number, end: number, depth: number, indent: string | undefined): void {
  const kind = kindAt(json, at);
  const start = payloadStart(json, at);
  if (kind === TEXT || kind === TEXTJ) {
    output.push(0x22);
    output.append(json, start, end);
    output.push(0x22);
  } else if ((kind === INT || kind === FLOAT) && end > start) output.append(json, start, end);
  else if (kind === ARRAY || kind === OBJECT) writeContainer(json, at, end, depth, indent);
  else output.appendText(rewriteScalar(json, at));
}

function writeContainer(json: Uint8Array, at: number, end: number, depth: number, indent: string | undefined): void {
  if (depth >= MAX_DEPTH) throw sqlError('JSON nested too deep');
  const isObject = kindAt(json, at) === OBJECT;
  output.push(isObject ? 0x7b : 0x5b);
  let count = 0;
  for (let child = payloadStart(json, at); child < end; count++) {
    const isMemberValue = isObject && count % 2 === 1;
    if (count > 0) output.push(isMemberValue ? 0x3a : 0x2c);
    if (indent !== undefined) output.appendText(isMemberValue ? ' ' : `\n${indent.repeat(depth + 1)}`);
    const next = elementEnd(json, child, end);
    writeElement(json, child, next, depth + 1, indent);
    child = next;
  }
  if (isObject && count % 2 === 1) throw malformedJson();
  if (indent !== undefined && count > 0) output.appendText(`\n${indent.repeat(depth)}`);
  output.push(isObject ? 0x7d : 0x5d);
}

/** The text of an element whose payload is not already standard JSON. */
function rewriteScalar(json: Uint8Array, at: number): string {
  switch (kindAt(json, at)) {
    case NULL:
      return 'null';
    case TRUE:
      return 'true';
    case FALSE:
      return 'false';
    case INT5:
      return hexToDecimal(payloadText(json, at));
    case FLOAT5:
      return withDigitsAroundPoint(payloadText(json, at));
    case TEXT5:
      return `"${payloadText(json, at).replace(JSON5_ESCAPE, toStandardEscape)}"`;
    case TEXTRAW:
      return quoteJson(payloadText(json, at));
    default:
      throw malformedJson();
  }
}

function hexToDecimal(text: string): string {
  const match = /^(?:(-)|\+)?..?([\da-f]*)$/is.exec(text);
  if (match === null) throw malformedJson();
  const magnitude = BigInt(`0x0${match[2]}`);
  return (match[1] ?? '') + (magnitude >> 64n === 0n ? magnitude : '9.0e999');
}

function withDigitsAroundPoint(text: string): string {
  if (text === '') throw malformedJson();
  return text.replace(/^(-?)\./, '$10.').replace(/\.(?!\d)/g, '.0');
}

const JSON5_ESCAPE = /\\(?:\r\n|x..|[\s\S]|$)|[^ !#-\uffff]/g;

function toStandardEscape(sequence: string): string {
  if (sequence[0] !== '\\') return escapeText(sequence);
  if (sequence === '\\' || sequence === '\\x') throw malformedJson();
  const letter = sequence[1];
  if (letter === "'") return letter;
  if (letter === 'x') return `\\u00${sequence.slice(2)}`;
  if (letter === 'v' || letter === '0') return letter === 'v' ? '\\u000b' : '\\u0000';
  return '\r\n\u2028\u2029'.includes(letter) ? '' : sequence;
}
