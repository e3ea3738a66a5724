import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.mjs';
import { ENGINES, NATIVE, WASM } from './engines.mjs';
import { HEADING, markdownReport, resultLine, targetLine } from './report.mjs';
import { memorySuite, scalingSuite, startSuite, tpchSuite, workloadSuite } from './suites.mjs';
import { checkTargets } from './targets.mjs';

const USAGE = `Usage: npm run bench -- [PATTERN] [options]

  PATTERN             only the workloads whose kind or name matches this regular expression
  --engines A,B       of ${ENGINES.map(({ name }) => name).join(', ')} (default: all)
  --storage WHERE     memory or file (default: both)
  --tpch FOLDER       also the TPC-H queries in this folder
  --scaling           also the growth in time from 100,000 to 1,000,000 rows
  --peak-memory MB    also the peak memory of work on a table of this size
  --rounds N          rounds in which the engines take turns (default: 5)
  --time MS           least time for each engine in each round (default: 100)
  --cache KIB         each engine's page cache (default: 16000, as in ${NATIVE})
  --cpu               count CPU time, for a busy machine; it leaves out waits for the disk
  --no-mix            skip the mixed work that comes before any timing
  --json FILE         write the results as JSON
  --publish           rewrite the figures in docs/performance.md, and the chart beside it`;

function fail(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readOptions() {
  const valued = ['engines', 'storage', 'tpch', 'peak-memory', 'rounds', 'time', 'cache', 'json'];
  const flags = ['scaling', 'cpu', 'no-mix', 'publish', 'help'];
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: Object.fromEntries([
      ...valued.map((name) => [name, { type: 'string' }]),
      ...flags.map((name) => [name, { type: 'boolean' }]),
    ]),
  });
  const count = (name, usual) => {
    if (values[name] === undefined) return usual;
    return /^[1-9]\d*$/.test(values[name]) ? Number(values[name]) : fail(`--${name} needs a positive whole number`);
  };
  const engineNamed = (name) => ENGINES.find((engine) => engine.name === name) ?? fail(`unknown engine: ${name}`);
  if (![undefined, 'memory', 'file'].includes(values.storage)) fail(`unknown storage: ${values.storage}`);
  return {
    ...values,
    filter: new RegExp(positionals.join('|'), 'i'),
    engines: values.engines?.split(',').map(engineNamed) ?? ENGINES,
    storages: values.storage ? [values.storage] : ['memory', 'file'],
    peakMemory: count('peak-memory'),
    rounds: count('rounds', 5),
    time: count('time', 100),
    cacheKib: count('cache', 16_000),
    mix: !values['no-mix'],
  };
}

function describeSetting({ tpch, json }) {
  const version = (name) =>
    JSON.parse(readFileSync(new URL(`node_modules/${name}/package.json`, import.meta.url))).version;
  // Paths on this machine would mean nothing to a reader.
  const hide = (arg, path, name) =>
    path && (arg === path || arg.endsWith(`=${path}`)) ? arg.slice(0, -path.length) + name : arg;
  const args = process.argv.slice(2).map((arg) => hide(hide(arg, tpch, 'FOLDER'), json, 'FILE'));
  const hardware = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
  return {
    command: ['npm run bench --', ...args].join(' '),
    machine: `Node ${process.versions.node} (${type()}, ${hardware})`,
    peers: `${NATIVE} ${version(NATIVE)} and ${WASM} ${version(WASM)}`,
  };
}

function publish(report) {
  const page = new URL('../docs/performance.md', import.meta.url);
  const figures = /(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)/s;
  const text = readFileSync(page, 'utf8').replace(figures, () => `\n${markdownReport(report)}\n\n`);
  writeFileSync(page, text);
  writeFileSync(new URL('performance.svg', page), drawChart(report.results));
}

async function collectResults(options) {
  const folder = mkdtempSync(join(tmpdir(), 'slight-bench-'));
  const results = [];
  try {
    console.log(HEADING);
    for (const suite of [workloadSuite, startSuite, tpchSuite, scalingSuite, memorySuite]) {
      for await (const result of suite({ ...options, folder })) {
        console.log(resultLine(result));
        results.push(result);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return results;
}

let options;
try {
  options = readOptions();
} catch (error) {
  fail(error.message);
}
if (options.help) {
  console.log(USAGE);
} else {
  const results = await collectResults(options);
  if (results.length === 0) fail(`no workload matches ${options.filter}`);
  const report = { setting: describeSetting(options), targets: checkTargets(results), results };
  console.log(`\n${report.targets.map(targetLine).join('\n')}`);
  if (options.json) writeFileSync(options.json, `${JSON.stringify(report, null, 2)}\n`);
  if (options.publish) publish(report);
}
