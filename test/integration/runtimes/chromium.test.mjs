import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { serve } from '../../../scripts/serve.mjs';
import { launchChromium } from '../support/browser.mjs';
import { HERE, PACKAGE, scratchFolder } from '../support/places.mjs';
import { EXPECTED } from './main-job.mjs';

const browser = await launchChromium();
after(() => browser.close());

for (const [policy, tier] of [
  ["default-src 'self' 'unsafe-eval'", 'compiled'],
  ["default-src 'self'", 'interpreted'],
]) {
  test(`Chromium runs the main job, with no bundler, under ${policy}`, async (t) => {
    const folder = scratchFolder(t);
    cpSync(join(PACKAGE, 'dist/browser'), folder, { recursive: true });
    cpSync(join(HERE, 'runtimes/main-job.mjs'), join(folder, 'main-job.js'));
    writeFileSync(join(folder, 'index.html'), '<!doctype html><script type="module" src="page.js"></script>');
    writeFileSync(
      join(folder, 'page.js'),
      `import * as slight from './index.js';
      import { mainJob } from './main-job.js';
      document.title = JSON.stringify(mainJob(slight));`,
    );
    const server = await serve(folder, { headers: { 'content-security-policy': policy } });
    t.after(server.close);
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(server.url, { timeout: 120_000 });
    assert.deepEqual(errors, []);
    assert.deepEqual(JSON.parse(await page.title()), { ...EXPECTED, tier });
  });
}
