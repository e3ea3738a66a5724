// Functions that make random numbers and blobs.
import { toInteger } from '../../storage/value/convert.ts';
import { MAX_INT64, makeInteger, type Value } from '../../storage/value/value.ts';
import { scalar } from './declare.ts';
import type { CallSite, ScalarFunction } from './definition.ts';
import { checkLength } from './length-limit.ts';

/** The most that `getRandomValues` fills in one call. */
const RANDOM_QUOTA = 65_536;
const POOL_SIZE = 4096;

// People make keys and tokens with these, so they come from the host's secure source. Each call of it is slow.
const pool = new Uint8Array(POOL_SIZE);
const poolView = new DataView(pool.buffer);
let poolUsed = POOL_SIZE;

/** The offset in the pool of `count` bytes that have not been handed out. */
function drawFromPool(count: number): number {
  if (poolUsed + count > POOL_SIZE) {
    crypto.getRandomValues(pool);
    poolUsed = 0;
  }
  poolUsed += count;
  return poolUsed - count;
}

function random(): Value {
  const value = poolView.getBigInt64(drawFromPool(8));
  // The least integer is left out, so that abs(random()) cannot overflow.
  return value < -MAX_INT64 ? 0 : makeInteger(value);
}

function blobSize(site: CallSite, size: Value, least: number): number {
  const length = Math.max(least, Number(toInteger(size)));
  checkLength(site.environment, length);
  return length;
}

function randomBlob(site: CallSite, size: Value): Value {
  const length = blobSize(site, size, 1);
  if (length <= POOL_SIZE) {
    const start = drawFromPool(length);
    return pool.slice(start, start + length);
  }
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += RANDOM_QUOTA) crypto.getRandomValues(bytes.subarray(at, at + RANDOM_QUOTA));
  return bytes;
}

export function generatorFunctions(): ScalarFunction[] {
  return [
    scalar('random', 0, random, { deterministic: false }),
    scalar('randomblob', 1, randomBlob, { deterministic: false }),
    scalar('zeroblob', 1, (site, size) => new Uint8Array(blobSize(site, size, 0))),
  ];
}
