// Builds the package into dist/. With --quick, only the ES modules for Node, which is all that most tests need.
//
//   dist/*.js       ES modules for Node, Bun and Deno; every entry shares one copy of the engine
//   dist/browser/   the same for browsers and edge workers, with no Node modules
//   dist/cjs/       for `require`
//   dist/types/     declarations
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleModules } from './build/bundle.mjs';
import { writeCommonJs } from './build/common-js.mjs';
import { writeDeclarations } from './build/declarations.mjs';
import { writeLicences } from './build/licences.mjs';

const LIBRARY = {
  index: 'src/index.ts',
  csv: 'src/api/node/csv/index.ts',
  'better-sqlite3': 'src/api/node/better-sqlite3.ts',
  'node-sqlite': 'src/api/node/node-sqlite.ts',
  opfs: 'src/storage/vfs/opfs/index.ts',
};
const BROWSER = { index: 'src/browser.ts', opfs: LIBRARY.opfs };

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const isQuick = process.argv.includes('--quick');
if (!isQuick) rmSync('dist', { recursive: true, force: true });

// Less text starts sooner. Names are kept, so that stack traces and profiles still read.
const forNode = { platform: 'node', shrink: isQuick ? undefined : { minifyWhitespace: true, lineLimit: 160 } };
const inputs = await bundleModules({ ...LIBRARY, cli: 'src/api/cli/main.ts' }, 'dist', forNode);
if (!isQuick) {
  await bundleModules(BROWSER, 'dist/browser', { platform: 'browser', shrink: { minify: true, format: 'esm' } });
  writeDeclarations(Object.values(LIBRARY));
  await writeCommonJs(LIBRARY, forNode);
  writeLicences(inputs);
}
