// Each entry has two forms for `require`. NAME.shared.js loads the ES module, where Node can, so that a program has one
// copy of the engine however it is loaded. NAME.js loads engine.js, a CommonJS bundle of all the entries.
import { readFileSync, writeFileSync } from 'node:fs';
import { bundle } from './bundle.mjs';

/** What `require` gives, from the ES module's exports as `entry`. better-sqlite3's users expect its class itself. */
const EXPORTED = {
  'better-sqlite3': 'entry.default',
  // A function of its own, so that the adapter's class does not gain the main API as members.
  index: `function Database(...args) {
  return Reflect.construct(entry.default, args, new.target ?? entry.default);
};
module.exports.prototype = entry.default.prototype;
Object.assign(module.exports, entry)`,
};

export async function writeCommonJs(entries, options) {
  const contents = Object.entries(entries)
    .map(([name, path]) => `export * as ${JSON.stringify(name)} from './${path}';`)
    .join('\n');
  await bundle({ stdin: { contents, resolveDir: '.' }, outfile: 'dist/cjs/engine.js', format: 'cjs', ...options });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
  for (const [name, path] of Object.entries(entries)) {
    const write = (file, source) =>
      writeFileSync(
        `dist/cjs/${file}`,
        `'use strict';\nconst entry = ${source};\nmodule.exports = ${EXPORTED[name] ?? 'entry'};\n`,
      );
    write(`${name}.shared.js`, `require('../${name}.js')`);
    write(`${name}.js`, `require('./engine.js')['${name}']`);
    writeFileSync(`dist/cjs/${name}.d.ts`, declarationOf(name, path.replace(/^src/, './types').replace(/ts$/, 'js')));
  }
}

function declarationOf(name, module) {
  if (name === 'better-sqlite3') return `import Database from '${module}';\nexport = Database;\n`;
  if (name !== 'index') return `export * from '${module}';\n`;
  const lists = readFileSync('dist/types/browser.d.ts', 'utf8').match(/(?<=^export (type )?\{).*?(?=\})/gms);
  const names = lists.flatMap((list) => list.replaceAll('type ', '').match(/\w+/g)).join(', ');
  return `import Adapter, { ${names} } from '${module}';
declare class Database { constructor(filename?: string | Uint8Array, options?: Adapter.Options); }
interface Database extends Adapter {}
declare namespace Database { export { Adapter as Database, Adapter as default, ${names} }; }
export = Database;
`;
}
