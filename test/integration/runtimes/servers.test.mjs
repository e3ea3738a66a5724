import assert from 'node:assert/strict';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { askNative, HERE, NODES, PACKAGE, run, scratchFolder } from '../support/places.mjs';
import { EXPECTED } from './main-job.mjs';

const RUNTIMES = {
  ...Object.fromEntries(Object.entries(NODES).map(([name, path]) => [name, [path]])),
  Bun: [join(HERE, 'node_modules/bun/bin/bun.exe'), '--no-install'],
  Deno: [join(HERE, 'node_modules/deno/deno'), 'run', '--allow-all', '--no-lock', '--cached-only'],
};

for (const [name, [program, ...flags]] of Object.entries(RUNTIMES)) {
  test(`${name} runs the main job on a file that SQLite finds whole`, (t) => {
    const path = join(scratchFolder(t), 'test.db');
    const outcome = JSON.parse(run(program, [...flags, 'runtimes/on-a-file.mjs', path]));
    assert.deepEqual(outcome, { ...EXPECTED, tier: 'compiled', shops: [10, 10] });
    assert.deepEqual(askNative(path, 'SELECT * FROM pragma_integrity_check UNION ALL SELECT count(*) FROM sale'), [
      'ok',
      EXPECTED.left,
    ]);
    assert.equal(
      run(program, [...flags, join(PACKAGE, 'dist/cli.js'), path, 'SELECT max(name) FROM shop']),
      'café 9\n',
    );
  });
}

// The first date is from before workerd had FinalizationRegistry.
for (const date of ['2024-01-01', '2026-01-01']) {
  test(`workerd runs the main job with the compatibility date ${date}`, (t) => {
    const folder = scratchFolder(t);
    cpSync(join(PACKAGE, 'dist/browser'), folder, { recursive: true });
    cpSync(join(HERE, 'runtimes/main-job.mjs'), join(folder, 'main-job.js'));
    const modules = ['worker.js', ...readdirSync(folder)].map(
      (file) => `(name = "${file}", esModule = embed "${file}")`,
    );
    writeFileSync(
      join(folder, 'worker.js'),
      `import * as slight from './index.js';
      import { mainJob } from './main-job.js';
      export default { test: () => console.log(JSON.stringify(mainJob(slight))) };`,
    );
    writeFileSync(
      join(folder, 'config.capnp'),
      `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (services = [(name = "job", worker = (modules = [${modules}], compatibilityDate = "${date}"))]);`,
    );
    const output = run(join(HERE, 'node_modules/workerd/bin/workerd'), ['test', 'config.capnp'], folder);
    assert.deepEqual(JSON.parse(output), { ...EXPECTED, tier: 'interpreted' });
  });
}
