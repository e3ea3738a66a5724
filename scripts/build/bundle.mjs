import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build, transform } from 'esbuild';
import { quickChevrotain } from './chevrotain.mjs';
import { withConstantBindings } from './constant-bindings.mjs';

const COMMON = { target: 'es2022', legalComments: 'none', logLevel: 'error' };

/** Runs esbuild with the settings that all the bundles share, and returns its record of them. `shrink` says how to minify. */
export async function bundle({ shrink, plugins = [], ...options }) {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    bundle: true,
    write: false,
    metafile: true,
    minifySyntax: true,
    plugins: [quickChevrotain, ...plugins],
    ...options,
  }).catch(() => process.exit(1));
  for (const { path, text } of outputFiles) {
    const readable = withConstantBindings(text);
    const code = shrink ? (await transform(readable, { ...COMMON, ...shrink })).code : readable;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, toAscii(code), { mode: code.startsWith('#!') ? 0o755 : 0o644 });
  }
  return metafile;
}

/** esbuild leaves regular expressions as they are, and one wide character doubles the text that V8 must hold and scan. */
function toAscii(code) {
  return code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Has every entry import the main one, so that the engine lies in one chunk and never calls itself through an import. */
function sharingAllOf(main) {
  const namespace = 'entry';
  return {
    name: 'one-engine-chunk',
    setup(build) {
      build.onResolve({ filter: /\.ts$/ }, ({ kind, path }) =>
        kind === 'entry-point' ? { path, namespace } : undefined,
      );
      build.onLoad({ filter: /./, namespace }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        const lines = [/^#!.*/.exec(source)?.[0] ?? '', `import './${main}';`, `export * from './${path}';`];
        if (/^export (default|\{ default \})/m.test(source)) lines.push(`export { default } from './${path}';`);
        return { contents: lines.join('\n'), resolveDir: '.' };
      });
    },
  };
}

/** Bundles ES modules that share their common code. Returns the paths of the files that went into them. */
export async function bundleModules(entryPoints, outdir, options) {
  const plugins = [sharingAllOf(entryPoints.index)];
  const { outputs } = await bundle({ entryPoints, outdir, splitting: true, format: 'esm', plugins, ...options });
  for (const name of readdirSync(outdir)) {
    if (name.startsWith('chunk-') && !(`${outdir}/${name}` in outputs)) rmSync(`${outdir}/${name}`);
  }
  const used = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  return used.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path);
}
