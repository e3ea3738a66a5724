import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SCRATCH = 'dist/all-types';
const RELATIVE_IMPORT = /((?:from |import\()['"])(\.[^'"]*)\.[jt]s(['"])/g;
const IMPORT_FOR_EFFECT = /^import ['"].*\n/gm;

/** Writes the declarations that the entries reach, and no others, once for `import` and once for `require`. */
export function writeDeclarations(entries) {
  const flags = ['--emitDeclarationOnly', '--noCheck', '--stripInternal', '--outDir', SCRATCH];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], { stdio: ['ignore', 2, 2] });
  const reached = new Set(entries.map((entry) => join(entry.replace(/^src\/|\.ts$/g, ''))));
  for (const module of reached) {
    const text = readFileSync(join(SCRATCH, `${module}.d.ts`), 'utf8')
      .replace(IMPORT_FOR_EFFECT, '')
      .replace(RELATIVE_IMPORT, (_, before, path, after) => {
        reached.add(join(dirname(module), path));
        return `${before}${path}.js${after}`;
      });
    for (const folder of ['dist/types', 'dist/cjs/types']) {
      mkdirSync(dirname(join(folder, module)), { recursive: true });
      writeFileSync(join(folder, `${module}.d.ts`), text);
    }
  }
  rmSync(SCRATCH, { recursive: true });
}
