// Bundles the package into dist/.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRIES = {
  index: 'src/index.ts',
  cli: 'src/api/cli/main.ts',
  csv: 'src/api/node/csv/index.ts',
  'better-sqlite3': 'src/api/node/better-sqlite3.ts',
  'node-sqlite': 'src/api/node/node-sqlite.ts',
};

const { metafile } = await build({
  entryPoints: Object.fromEntries(Object.entries(ENTRIES).filter(([, path]) => existsSync(path))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  metafile: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'error',
}).catch(() => process.exit(1));
for (const name of readdirSync('dist')) {
  if (name.startsWith('chunk-') && !(`dist/${name}` in metafile.outputs)) rmSync(`dist/${name}`);
}
