import { Database } from './database.js';
import { SAMPLE_QUERY, SAMPLE_SCRIPT } from './sample.js';
import { errorLines, planTree, resultTable, tableList } from './views.js';

const $ = (id) => document.getElementById(id);
const database = new Database();

function count(number, noun) {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}

function summarise({ wasStopped, error, result, changes, milliseconds, inTransaction }) {
  if (wasStopped) return 'Stopped. The database is as it was committed before this run.';
  const parts = [];
  if (result) parts.push(`${result.isCut ? 'The first ' : ''}${count(result.rows.length, 'row')}`);
  if (changes > 0) parts.push(`${count(changes, 'row')} changed`);
  if (!error && milliseconds !== undefined) parts.push(`${milliseconds.toFixed(1)} ms`);
  if (inTransaction) parts.push('in a transaction: COMMIT before you download');
  return parts.join(' · ');
}

function show(reply) {
  const { error, result, tables } = reply;
  $('status').textContent = summarise(reply);
  $('error').hidden = !error;
  $('error').replaceChildren(...(error ? errorLines(error) : []));
  $('result').replaceChildren(...(result ? [resultTable(result)] : []));
  $('plan-panel').hidden = !result?.plan.length;
  $('plan').replaceChildren(planTree(result?.plan ?? []));
  if (tables) $('tables').replaceChildren(...tableList(tables, browse));
  if (error?.offset !== undefined) selectWordAt(error.offset);
}

function selectWordAt(offset) {
  const [word] = /^\w*/.exec($('sql').value.slice(offset));
  $('sql').focus();
  $('sql').setSelectionRange(offset, offset + Math.max(1, word.length));
}

async function whileBusy(label, work) {
  $('status').textContent = label;
  [$('run').disabled, $('stop').disabled] = [true, false];
  const reply = await work();
  [$('run').disabled, $('stop').disabled] = [false, true];
  show(reply);
  return reply;
}

async function run() {
  if (!$('run').disabled) await whileBusy('Running…', () => database.run($('sql').value));
}

function browse(table) {
  $('sql').value = `SELECT * FROM "${table.replaceAll('"', '""')}" LIMIT 100;`;
  run();
}

async function openFile(file) {
  if (file === undefined) return;
  if ($('run').disabled) database.stop();
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { tables } = await whileBusy('Opening…', () => database.open(bytes));
  if (tables === undefined) return;
  $('file-name').textContent = file.name;
  if (tables.length > 0) browse(tables[0].name);
}

function download() {
  const href = URL.createObjectURL(new Blob([database.bytes], { type: 'application/vnd.sqlite3' }));
  Object.assign(document.createElement('a'), { href, download: $('file-name').textContent }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

$('run').onclick = run;
$('stop').onclick = () => database.stop();
$('open').onclick = () => $('file').click();
$('download').onclick = download;
$('file').onchange = () => {
  openFile($('file').files[0]);
  $('file').value = '';
};
$('sql').onkeydown = (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) run();
};
for (const type of ['dragover', 'dragleave', 'drop']) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openFile(event.dataTransfer.files[0]);
  });
}

$('file-name').textContent = 'cafe.sqlite';
$('sql').value = SAMPLE_QUERY;
const { error } = await whileBusy('Loading…', () => database.run(SAMPLE_SCRIPT));
if (!error) run();
