// The JSON functions that read a document.
import { sqlError } from '../../../error.ts';
import { toInteger } from '../../../storage/value/convert.ts';
import type { TextSpan } from '../../../storage/value/text-span.ts';
import type { Value } from '../../../storage/value/value.ts';
import { beforeNul } from '../characters.ts';
import { decodeSpan, scalar, textArgument } from '../declare.ts';
import { type Argument, type CallSite, dropSubtype, type ScalarFunction } from '../definition.ts';
import { checkedText, checkLength } from '../length-limit.ts';
import { ARRAY, countElements, kindAt, typeNameAt } from './jsonb.ts';
import { checkJsonText } from './parse.ts';
import { findElement, NOT_FOUND, parseOperatorPath, parsePath, pathAtSite } from './path.ts';
import { quickScan, scannedJson, scannedValue } from './quick-scan.ts';
import { renderJson } from './render.ts';
import { findJsonbFault, looksLikeJsonb } from './validate.ts';
import { type JsonFormat, jsonResult, readDocument, textResult, valueAt } from './values.ts';

function extractOne(
  site: CallSite,
  document: Value | TextSpan,
  pathValue: Value,
  format: JsonFormat,
  parse: typeof parsePath,
): Argument {
  if (document === null) return null;
  const path = pathAtSite(site, 0, pathValue, parse);
  if (path.isPlain && quickScan(document, path.steps)) {
    const quick = scannedValue(format);
    if (quick !== undefined) return quick;
  }
  const json = readDocument(site.environment, decodeSpan(document));
  const at = pathValue === null ? NOT_FOUND : findElement(json, path);
  return at === NOT_FOUND ? null : valueAt(site.environment, json, at, format);
}

/** Several paths give an array. */
function extractMany(site: CallSite, document: Value, paths: readonly Value[], format: JsonFormat): Argument {
  if (document === null || paths.length === 0) return null;
  const json = readDocument(site.environment, document);
  const items: string[] = [];
  let length = 0;
  for (const [i, path] of paths.entries()) {
    if (path === null) return null;
    const at = findElement(json, pathAtSite(site, i, path, parsePath));
    items.push(at === NOT_FOUND ? 'null' : renderJson(json, at));
    length += items[i].length + 1;
    checkLength(site.environment, length);
  }
  return textResult(site.environment, `[${items.join(',')}]`, format);
}

function extractFunction(format: JsonFormat): ScalarFunction {
  const call = (site: CallSite, document: Value | TextSpan = null, ...paths: Value[]): Argument =>
    paths.length === 1
      ? extractOne(site, document, paths[0], format, parsePath)
      : extractMany(site, decodeSpan(document), paths, format);
  return scalar(`${format}_extract`, [0, Infinity], call, { returnsSubtype: true, spanArgument: 0 });
}

/** A function of the element at a path, which is NULL where there is none. */
function atPath(describe: (json: Uint8Array, at: number, site: CallSite) => Argument, parse = parsePath) {
  return (site: CallSite, document: Value, path: Value = '$'): Argument => {
    if (document === null) return null;
    const json = readDocument(site.environment, document);
    const at = path === null ? NOT_FOUND : findElement(json, pathAtSite(site, 0, path, parse));
    return at === NOT_FOUND ? null : describe(json, at, site);
  };
}

const asFormat = (format: JsonFormat) => (json: Uint8Array, at: number, site: CallSite) =>
  jsonResult(site.environment, json, at, format);

/** `json` and `->`, which can give part of their input back unchanged. */
function jsonAtPath(parse: typeof parsePath) {
  const throughJsonb = atPath(asFormat('json'), parse);
  return (site: CallSite, document: Value | TextSpan, pathValue: Value = '$'): Argument => {
    const path = pathAtSite(site, 0, pathValue, parse);
    const quick = path.isPlain && quickScan(document, path.steps) ? scannedJson() : undefined;
    return quick === undefined ? throughJsonb(site, decodeSpan(document), pathValue) : quick;
  };
}

function pretty(site: CallSite, document: Value, indent: Value = null): Value {
  if (document === null) return null;
  const unit = indent === null ? '    ' : beforeNul(textArgument(site, indent));
  return checkedText(site.environment, renderJson(readDocument(site.environment, document), 0, unit));
}

/** The bits of `json_valid`'s second argument. */
const VALID_JSON = 1;
const VALID_JSON5 = 2;
const LIKELY_JSONB = 4;
const VALID_JSONB = 8;

function valid(site: CallSite, value: Value, flagsValue: Value = VALID_JSON): Value {
  const flags = Number(toInteger(flagsValue));
  if (flags < 1 || flags > 15) throw sqlError('FLAGS parameter to json_valid() must be between 1 and 15');
  if (value === null) return null;
  if (value instanceof Uint8Array && looksLikeJsonb(value)) {
    return Number((flags & LIKELY_JSONB) !== 0 || ((flags & VALID_JSONB) !== 0 && findJsonbFault(value) === 0));
  }
  const text = textArgument(site, value);
  const dialect = quickScan(text, []) ? 'json' : checkJsonText(text);
  if (typeof dialect === 'number') return 0;
  return Number((flags & (dialect === 'json' ? VALID_JSON | VALID_JSON5 : VALID_JSON5)) !== 0);
}

function errorPosition(site: CallSite, value: Value): Value {
  if (value === null) return null;
  if (value instanceof Uint8Array && looksLikeJsonb(value)) return findJsonbFault(value);
  const position = checkJsonText(textArgument(site, value));
  return typeof position === 'number' ? position : 0;
}

export function jsonReaders(): ScalarFunction[] {
  const givesJson = { returnsSubtype: true };
  return [
    scalar('json', 1, jsonAtPath(parsePath), givesJson),
    scalar('jsonb', 1, atPath(asFormat('jsonb'))),
    extractFunction('json'),
    extractFunction('jsonb'),
    scalar('->', 2, jsonAtPath(parseOperatorPath), { ...givesJson, spanArgument: 0 }),
    scalar(
      '->>',
      2,
      (site, document, path) => dropSubtype(extractOne(site, document, path, 'json', parseOperatorPath)),
      { spanArgument: 0 },
    ),
    scalar('json_type', [1, 2], atPath(typeNameAt)),
    scalar(
      'json_array_length',
      [1, 2],
      atPath((json, at) => (kindAt(json, at) === ARRAY ? countElements(json, at) : 0)),
    ),
    scalar('json_pretty', [1, 2], pretty),
    scalar('json_valid', [1, 2], valid),
    scalar('json_error_position', 1, errorPosition),
  ];
}
