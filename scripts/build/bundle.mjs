import { readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { quickChevrotain } from './chevrotain.mjs';

/** Bundles ES modules that share their common code. Returns the paths of the files that went into them. */
export async function bundleModules(entryPoints, outdir, platform) {
  const { metafile } = await build({
    entryPoints,
    outdir,
    platform,
    bundle: true,
    splitting: true,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    minify: platform === 'browser',
    plugins: [quickChevrotain],
    logLevel: 'error',
  }).catch(() => process.exit(1));
  for (const name of readdirSync(outdir)) {
    if (name.startsWith('chunk-') && !(`${outdir}/${name}` in metafile.outputs)) rmSync(`${outdir}/${name}`);
  }
  const used = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return used.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path);
}
