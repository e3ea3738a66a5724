// `npm run example -- NAME`: runs examples/NAME.ts. Node 20 reads neither TypeScript nor `using`, so it is lowered first.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const folder = new URL('../examples/', import.meta.url);
const names = readdirSync(folder)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length));
const name = process.argv[2];
if (!names.includes(name)) {
  console.error(`Usage: npm run example -- NAME\nNames: ${names.join(', ')}`);
  process.exit(1);
}

const { outputFiles } = buildSync({
  entryPoints: [fileURLToPath(new URL(`${name}.ts`, folder))],
  target: 'node20',
  write: false,
});
const code = outputFiles[0].text.replace('"slight-ts"', JSON.stringify(new URL('../dist/index.js', import.meta.url)));
await import(`data:text/javascript,${encodeURIComponent(code)}`);
