// Matches a shape to a result's columns.
import { describeKind, misuse } from '../misuse.ts';
import { type FromSql, isReader, readFailure, requireReader } from './readers.ts';
import type { ResultLayout } from './result-layout.ts';
import { checkedBuilder, type RowBuilder, readValue } from './row-builder.ts';
import { isStandardSchema, type StandardSchema, validate } from './standard-schema.ts';

/** Shapes are often written in place and so made anew for each call: they are recognised by their content. */
interface KnownShape {
  /** Undefined for an array. */
  readonly keys: readonly string[] | undefined;
  readonly readers: readonly unknown[];
  readonly builder: RowBuilder<unknown>;
}

const SHAPES_PER_RESULT = 4;
const knownShapes = new WeakMap<ResultLayout, KnownShape[]>();

export function isShape(candidate: unknown): boolean {
  if (typeof candidate !== 'object' || candidate === null || Array.isArray(candidate)) return false;
  return isReader(candidate) || isStandardSchema(candidate) || Object.values(candidate).some(isReader);
}

export function shapeBuilder(layout: ResultLayout, shape: unknown): RowBuilder<unknown> {
  if (isReader(shape)) {
    const subject = layout.subject(layout.position(0));
    return { read: (values) => readValue(shape, values[0], subject) };
  }
  if (isStandardSchema(shape)) return schemaBuilder(layout, shape);
  if (typeof shape !== 'object' || shape === null) {
    throw misuse(`a shape must be a reader, an object or array of readers, or a schema, not ${describeKind(shape)}`);
  }
  return knownShapes.get(layout)?.find((known) => matches(known, shape))?.builder ?? learnShape(layout, shape);
}

function schemaBuilder(layout: ResultLayout, schema: StandardSchema<unknown>): RowBuilder<unknown> {
  return {
    read(values) {
      try {
        return validate(schema, layout.objects.read(values));
      } catch (error) {
        throw readFailure(error, 'the row');
      }
    },
  };
}

function matches({ keys, readers }: KnownShape, shape: object): boolean {
  if (Array.isArray(shape)) {
    return keys === undefined && shape.length === readers.length && readers.every((reader, i) => reader === shape[i]);
  }
  if (keys === undefined) return false;
  let count = 0;
  for (const key in shape) {
    if (key !== keys[count] || (shape as Record<string, unknown>)[key] !== readers[count]) return false;
    count++;
  }
  return count === keys.length;
}

function learnShape(layout: ResultLayout, shape: object): RowBuilder<unknown> {
  const keys = Array.isArray(shape) ? undefined : Object.keys(shape);
  const readers = Object.entries(shape).map(([key, reader]): FromSql<unknown> => {
    requireReader(reader, `field ${key} of the shape`);
    return reader;
  });
  if (readers.length === 0) throw misuse('a shape must have at least one reader');
  const fields = readers.map((_, i) => layout.field(keys?.[i], layout.position(keys?.[i] ?? i)));
  const builder = checkedBuilder(fields, readers, layout.compile);
  knownShapes.set(layout, [{ keys, readers, builder }, ...(knownShapes.get(layout) ?? [])].slice(0, SHAPES_PER_RESULT));
  return builder;
}
