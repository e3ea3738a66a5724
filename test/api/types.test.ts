import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, typeErrors } from '../support/consumer.ts';

const readAll = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('ts') && name.includes('.'))
    .map((name) => [name, readFileSync(join(ROOT, folder, name), 'utf8')]);

it('gives users the types that test/api/types/ pins', () => {
  expect(typeErrors(Object.fromEntries(readAll('test/api/types')))).toBe('');
});

it("keeps the engine's own types out of the declarations", () => {
  const paths = readAll('dist/types').map(([path]) => path);
  expect(paths).toContain('index.d.ts');
  expect(paths.filter((path) => /^(vm|planner|parser|storage.(?!vfs.opfs)|api.engine)/.test(path))).toEqual([]);
});
