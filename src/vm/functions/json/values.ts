// SQL values to JSON, and back.
import { sqlError } from '../../../error.ts';
import { cloneBytes } from '../../../storage/value/bytes.ts';
import { toText } from '../../../storage/value/convert.ts';
import { parseNumber, readDouble } from '../../../storage/value/number-text.ts';
import { textByteLength, writeText } from '../../../storage/value/text-codec.ts';
import { isInteger, makeInteger, makeReal, type Value } from '../../../storage/value/value.ts';
import { type Argument, dropSubtype, type FunctionEnvironment, Subtyped } from '../definition.ts';
import { checkedText, checkLength } from '../length-limit.ts';
import { borrowBytes } from './byte-buffer.ts';
import {
  ARRAY,
  elementEnd,
  FALSE,
  FLOAT,
  FLOAT5,
  headerSizeFor,
  INT,
  INT5,
  isTextKind,
  kindAt,
  malformedJson,
  NULL,
  OBJECT,
  TEXTRAW,
  TRUE,
  writeHeader,
} from './jsonb.ts';
import { parseJson } from './parse.ts';
import { renderJson } from './render.ts';
import { payloadText, quoteJson, stringAt } from './strings.ts';
import { looksLikeJsonb } from './validate.ts';

/** 'J', as SQLite numbers it. */
const JSON_SUBTYPE = 74;

/** Whether a function gives JSON as text, or as a blob as the `jsonb_` family does. */
export type JsonFormat = 'json' | 'jsonb';

export function markAsJson(value: Value): Subtyped {
  return new Subtyped(value, JSON_SUBTYPE);
}

function isMarkedAsJson(argument: Argument): boolean {
  return argument instanceof Subtyped && argument.subtype === JSON_SUBTYPE;
}

/** The document that a function is asked to read, which must not be NULL. */
export function readDocument(environment: FunctionEnvironment, value: Value): Uint8Array {
  if (value instanceof Uint8Array && looksLikeJsonb(value)) return value;
  return parseJson(toText(value, environment.encoding));
}

function requireJsonb(blob: Uint8Array): Uint8Array {
  if (!looksLikeJsonb(blob)) throw sqlError('JSON cannot hold BLOB values');
  return blob;
}

/** A value to put in a document, as JSON text. Text becomes a string, unless it came from a JSON function. */
export function valueToJsonText(argument: Argument): string {
  const value = dropSubtype(argument);
  if (typeof value === 'string') return isMarkedAsJson(argument) ? value : quoteJson(value);
  if (value === null) return 'null';
  if (value instanceof Uint8Array) return renderJson(requireJsonb(value), 0);
  return value === Infinity ? '9.0e+999' : value === -Infinity ? '-9.0e+999' : toText(value);
}

export function textElement(kind: number, text: string): Uint8Array {
  const size = textByteLength(text, 'UTF-8');
  const headerSize = headerSizeFor(size);
  const element = borrowBytes(headerSize + size);
  writeHeader(element, 0, headerSize, kind, size);
  writeText(text, element, headerSize, 'UTF-8');
  return element;
}

/** As `valueToJsonText`, but as JSONB. */
export function valueToJsonb(argument: Argument): Uint8Array {
  const value = dropSubtype(argument);
  if (typeof value === 'string') return isMarkedAsJson(argument) ? parseJson(value) : textElement(TEXTRAW, value);
  if (value === null) return Uint8Array.of(NULL);
  if (value instanceof Uint8Array) return requireJsonb(value);
  return textElement(isInteger(value) ? INT : FLOAT, toText(value).replace('Inf', '9e999'));
}

/** An element as a function's result. */
export function jsonResult(
  environment: FunctionEnvironment,
  json: Uint8Array,
  at: number,
  format: JsonFormat,
): Argument {
  if (format === 'json') return markAsJson(checkedText(environment, renderJson(json, at)));
  const end = elementEnd(json, at);
  checkLength(environment, end - at);
  return cloneBytes(json, at, end);
}

/** JSON text that a function built, as its result. */
export function textResult(environment: FunctionEnvironment, text: string, format: JsonFormat): Argument {
  if (format === 'json') return markAsJson(checkedText(environment, text));
  return markAsJson(dropSubtype(jsonResult(environment, parseJson(text), 0, format)));
}

export function isContainerAt(json: Uint8Array, at: number): boolean {
  return kindAt(json, at) === ARRAY || kindAt(json, at) === OBJECT;
}

/** The SQL value of an element that is not a container. */
export function atomAt(json: Uint8Array, at: number): Value {
  const kind = kindAt(json, at);
  if (isTextKind(kind)) return stringAt(json, at);
  const text = payloadText(json, at);
  if (kind <= FALSE && text === '') return kind === NULL ? null : Number(kind === TRUE);
  if (kind === INT5 && /^-?0x[\da-f]+$/i.test(text)) return hexToNumber(text);
  const number = kind >= INT && kind <= FLOAT5 ? parseNumber(text) : undefined;
  if (number === undefined) throw malformedJson();
  return kind >= FLOAT && isInteger(number) ? makeReal(readDouble(text)) : number;
}

function hexToNumber(text: string): Value {
  const sign = text[0] === '-' ? -1n : 1n;
  const magnitude = BigInt(text.replace('-', ''));
  if (magnitude >> 64n !== 0n) throw malformedJson();
  return magnitude >> 63n === 0n ? makeInteger(sign * magnitude) : Number(sign * magnitude);
}

/** The SQL value of any element: a container stays JSON. */
export function valueAt(environment: FunctionEnvironment, json: Uint8Array, at: number, format: JsonFormat): Argument {
  return isContainerAt(json, at) ? jsonResult(environment, json, at, format) : atomAt(json, at);
}
