import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A project that holds these files, and has the built package installed. */
export function consumerProject(files) {
  if (!existsSync(join(ROOT, 'dist/types'))) throw new Error('this test needs the whole build: run `npm run build`');
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/slight-ts'), 'junction');
  for (const name of ['zod', 'valibot'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    writeFileSync(join(folder, name), text);
  return folder;
}

/** What the compiler says of these files in a strict project: nothing, if they are right. */
export function typeErrors(files) {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: [] };
  const folder = consumerProject({ ...files, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  const { stdout, stderr } = spawnSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
    cwd: folder,
    encoding: 'utf8',
  });
  return stdout + stderr;
}
