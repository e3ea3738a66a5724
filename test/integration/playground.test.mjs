import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Connection } from 'slight-ts';
import { serve } from '../../scripts/serve.mjs';
import { launchChromium } from './support/browser.mjs';
import { askNative, PACKAGE, ROOT, scratchFolder } from './support/places.mjs';

const MARKUP = '<b id="injected">bold</b>';

const browser = await launchChromium();
after(() => browser.close());

async function openPlayground(t) {
  const folder = scratchFolder(t);
  cpSync(join(ROOT, 'examples/playground'), folder, { recursive: true });
  cpSync(join(PACKAGE, 'dist/browser'), join(folder, 'slight-ts'), { recursive: true });
  const server = await serve(folder);
  t.after(server.close);
  const page = await browser.newPage();
  t.after(() => page.close());
  page.setDefaultTimeout(120_000);
  await page.goto(server.url);
  await page.waitForSelector('#result td');
  return page;
}

async function runSql(page, sql) {
  await page.fill('#sql', sql);
  await page.press('#sql', 'Control+Enter');
  await page.waitForSelector('#run:enabled');
  return page.locator('#result td').allTextContents();
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(file.bytes)], file.name));
      return transfer;
    },
    { name, bytes: [...bytes] },
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

test('the playground opens a dropped file, keeps its text as text, and downloads it changed', async (t) => {
  const page = await openPlayground(t);
  const db = Connection.openInMemory();
  db.executeBatch(`CREATE TABLE [${MARKUP}] AS SELECT '${MARKUP}' AS [${MARKUP}]; CREATE TABLE note (text)`);
  await drop(page, 'mine.sqlite', db.serialize());
  await page.getByRole('cell', { name: MARKUP }).last().waitFor();
  assert.deepEqual(await page.locator('.table-name').allTextContents(), [MARKUP, 'note']);
  assert.equal(await page.locator('#injected').count(), 0);

  assert.deepEqual(await runSql(page, "INSERT INTO note VALUES ('a;b'); SELECT text, 1.0, NULL FROM note;"), [
    'a;b',
    '1.0',
    'NULL',
  ]);
  assert.match(await page.textContent('#plan'), /SCAN note/);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  assert.equal(download.suggestedFilename(), 'mine.sqlite');
  assert.deepEqual(
    askNative(readFileSync(await download.path()), 'SELECT * FROM pragma_integrity_check UNION ALL SELECT * FROM note'),
    ['ok', 'a;b'],
  );
});

test('the playground stops an endless query and keeps what was committed', async (t) => {
  const page = await openPlayground(t);
  await runSql(page, 'DELETE FROM sale WHERE id > 3');
  await page.fill('#sql', 'WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT count(*) FROM c');
  await page.click('#run');
  await page.click('#stop');
  await page.getByText('Stopped').waitFor();
  assert.deepEqual(await runSql(page, 'SELECT count(*) FROM sale'), ['3']);
});

test('the playground explains a mistake, and keeps its database when given a file that is none', async (t) => {
  const page = await openPlayground(t);
  await runSql(page, 'SELECT 1; SELECT prise FROM product');
  assert.equal(await page.textContent('#error'), 'no such column: prisedid you mean "price"?');
  assert.equal(await page.$eval('#sql', (area) => area.value.slice(area.selectionStart, area.selectionEnd)), 'prise');
  await drop(page, 'notes.txt', Buffer.from('words '.repeat(100)));
  await page.getByText('file is not a database').waitFor();
  assert.deepEqual(await runSql(page, 'SELECT count(*) FROM product'), ['7']);
});
