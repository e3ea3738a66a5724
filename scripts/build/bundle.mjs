import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build } from 'esbuild';
import { quickChevrotain } from './chevrotain.mjs';

/** Runs esbuild with the settings that all the bundles share, and returns its record of them. */
export async function bundle(options) {
  const { outputFiles, metafile } = await build({
    bundle: true,
    write: false,
    metafile: true,
    target: 'es2022',
    legalComments: 'none',
    // This inlines constants, which esbuild would otherwise turn into variables that V8 must load.
    minifySyntax: true,
    plugins: [quickChevrotain],
    logLevel: 'error',
    ...options,
  }).catch(() => process.exit(1));
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, toAscii(text), { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  return metafile;
}

/** esbuild leaves regular expressions as they are, and one wide character doubles the text that V8 must hold and scan. */
function toAscii(code) {
  return code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Bundles ES modules that share their common code. Returns the paths of the files that went into them. */
export async function bundleModules(entryPoints, outdir, options) {
  const { outputs } = await bundle({ entryPoints, outdir, splitting: true, format: 'esm', ...options });
  for (const name of readdirSync(outdir)) {
    if (name.startsWith('chunk-') && !(`${outdir}/${name}` in outputs)) rmSync(`${outdir}/${name}`);
  }
  const used = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return used.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path);
}
