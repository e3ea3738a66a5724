// The JSON functions that build or change a document.
import { sqlError } from '../../../error.ts';
import type { Value } from '../../../storage/value/value.ts';
import { JoinedText } from '../aggregates/group-concat.ts';
import { beforeNul } from '../characters.ts';
import { aggregate, PASSES_SUBTYPES, scalar, textArgument } from '../declare.ts';
import { type Accumulator, type Argument, type CallSite, dropSubtype, type SqlFunction } from '../definition.ts';
import { checkLength } from '../length-limit.ts';
import { type EditMode, editJson, mergePatch } from './edit.ts';
import { badPath, parsePath, pathAtSite } from './path.ts';
import { quoteJson } from './strings.ts';
import { type JsonFormat, jsonResult, readDocument, textResult, valueToJsonb, valueToJsonText } from './values.ts';

const ANY_NUMBER = [0, Infinity] as const;

function buildArray({ environment }: CallSite, values: readonly Argument[]): string {
  let text = '[';
  for (let i = 0; i < values.length; i++) {
    const item = valueToJsonText(values[i]);
    checkLength(environment, text.length + item.length);
    text += i === 0 ? item : `,${item}`;
  }
  return `${text}]`;
}

/** A call's labels seldom change, so each is kept with the text that comes before its value. */
interface Labels {
  readonly given: Argument[];
  readonly openings: string[];
}

function openingsOf(site: CallSite, args: readonly Argument[]): readonly string[] {
  site.cache ??= { given: [], openings: [] };
  const { given, openings } = site.cache as Labels;
  for (let i = 0; i < args.length >> 1; i++) {
    if (i < given.length && given[i] === args[2 * i]) continue;
    const label = dropSubtype(args[2 * i]);
    if (typeof label !== 'string') throw sqlError('json_object() labels must be TEXT');
    openings[i] = [i === 0 ? '{' : ',', quoteJson(label), ':'].join('');
    given[i] = label;
  }
  return openings;
}

function buildObject(site: CallSite, args: readonly Argument[]): string {
  if (args.length % 2 === 1) throw sqlError('json_object() requires an even number of arguments');
  if (args.length === 0) return '{}';
  const openings = openingsOf(site, args);
  let text = '';
  for (let i = 0; i < openings.length; i++) {
    const value = valueToJsonText(args[2 * i + 1]);
    checkLength(site.environment, text.length + openings[i].length + value.length);
    text += openings[i] + value;
  }
  return `${text}}`;
}

/** The arguments are a document, then paths and values in turn. */
function editFunction(format: JsonFormat, mode: EditMode): SqlFunction {
  const suffix = mode.replace(' ', '_');
  const call = (site: CallSite, ...args: Argument[]): Argument => {
    if (args.length === 0) return null;
    if (args.length % 2 === 0) throw sqlError(`json_${suffix}() needs an odd number of arguments`);
    const document = dropSubtype(args[0]);
    if (document === null) return null;
    let json = readDocument(site.environment, document);
    for (let i = 1; i < args.length; i += 2) {
      const pathValue = dropSubtype(args[i]);
      if (pathValue === null) continue;
      const path = pathAtSite(site, i >> 1, pathValue, parsePath);
      if (path.text[0] !== '$') throw badPath(path);
      json = editJson(json, mode, path, valueToJsonb(args[i + 1]));
      checkLength(site.environment, json.length);
    }
    return jsonResult(site.environment, json, 0, format);
  };
  return scalar(`${format}_${suffix}`, ANY_NUMBER, call, PASSES_SUBTYPES);
}

function removeFunction(format: JsonFormat): SqlFunction {
  const call = (site: CallSite, document: Value = null, ...paths: Value[]): Argument => {
    if (document === null) return null;
    let json = readDocument(site.environment, document);
    for (const [i, path] of paths.entries()) {
      if (path === null || path === '$') return null;
      json = editJson(json, 'remove', pathAtSite(site, i, path, parsePath));
    }
    return jsonResult(site.environment, json, 0, format);
  };
  return scalar(`${format}_remove`, ANY_NUMBER, call, { returnsSubtype: true });
}

function patchFunction(format: JsonFormat): SqlFunction {
  const call = ({ environment }: CallSite, document: Value, patch: Value): Argument => {
    if (document === null) return null;
    const target = readDocument(environment, document);
    return patch === null
      ? null
      : jsonResult(environment, mergePatch(target, readDocument(environment, patch)), 0, format);
  };
  return scalar(`${format}_patch`, 2, call, { returnsSubtype: true });
}

/** json_group_array, or json_group_object, which skips a row whose label is NULL. */
class JsonGroup implements Accumulator {
  private readonly site: CallSite;
  private readonly format: JsonFormat;
  private readonly isObject: boolean;
  private readonly items: JoinedText;

  constructor(site: CallSite, format: JsonFormat, isObject: boolean, isSliding: boolean) {
    this.site = site;
    this.format = format;
    this.isObject = isObject;
    this.items = new JoinedText(site, isSliding);
  }

  step(first: Argument, second: Argument): void {
    if (!this.isObject) this.items.append(',', valueToJsonText(first));
    else if (dropSubtype(first) !== null) {
      this.items.append(
        ',',
        `${quoteJson(beforeNul(textArgument(this.site, dropSubtype(first))))}:${valueToJsonText(second)}`,
      );
    }
  }

  inverse(first: Argument): void {
    if (!this.isObject || dropSubtype(first) !== null) this.items.dropFirst();
  }

  value(): Argument {
    const items = this.items.text ?? '';
    return textResult(this.site.environment, this.isObject ? `{${items}}` : `[${items}]`, this.format);
  }

  finalize(): Argument {
    return this.value();
  }
}

function groupFunction(format: JsonFormat, container: 'array' | 'object'): SqlFunction {
  const isObject = container === 'object';
  return aggregate(
    `${format}_group_${container}`,
    isObject ? 2 : 1,
    (site) => new JsonGroup(site, format, isObject, false),
    {
      ...PASSES_SUBTYPES,
      createSliding: (site) => new JsonGroup(site, format, isObject, true),
    },
  );
}

function builderFunction(format: JsonFormat, container: string, build: typeof buildArray): SqlFunction {
  const call = (site: CallSite, ...args: Argument[]): Argument =>
    textResult(site.environment, build(site, args), format);
  return scalar(`${format}_${container}`, ANY_NUMBER, call, PASSES_SUBTYPES);
}

function writersOf(format: JsonFormat): SqlFunction[] {
  return [
    builderFunction(format, 'array', buildArray),
    builderFunction(format, 'object', buildObject),
    editFunction(format, 'insert'),
    editFunction(format, 'replace'),
    editFunction(format, 'set'),
    editFunction(format, 'array insert'),
    removeFunction(format),
    patchFunction(format),
    groupFunction(format, 'array'),
    groupFunction(format, 'object'),
  ];
}

export function jsonWriters(): SqlFunction[] {
  const quote = (site: CallSite, value: Argument): Argument =>
    textResult(site.environment, valueToJsonText(value), 'json');
  return [...writersOf('json'), ...writersOf('jsonb'), scalar('json_quote', 1, quote, PASSES_SUBTYPES)];
}
