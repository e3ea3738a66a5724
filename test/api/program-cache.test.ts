import { expect, it } from 'vitest';
import { ProgramCache } from '../../src/api/engine/program-cache.ts';

function use(cache, sql) {
  const isHit = cache.get(sql) !== undefined;
  if (!isHit) cache.set(sql, {});
  return isHit;
}

const texts = (count, prefix) => Array.from({ length: count }, (_, i) => `${prefix} ${i}`);

it('keeps statements that repeat through a stream of others that do not', () => {
  const cache = new ProgramCache();
  for (const sql of [...texts(100, 'often'), ...texts(100, 'often'), ...texts(5000, 'once')]) use(cache, sql);
  expect(texts(100, 'often').every((sql) => use(cache, sql))).toBe(true);
});

it('is bounded', () => {
  const cache = new ProgramCache();
  for (const sql of texts(5000, 'twice')) expect([use(cache, sql), use(cache, sql)]).toEqual([false, true]);
  expect(texts(4000, 'twice').some((sql) => cache.get(sql))).toBe(false);
});
