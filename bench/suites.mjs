// The parts of a benchmark run. Each yields results as it gets them.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadDataset } from './dataset.mjs';
import { configure, ENGINES, NATIVE, OURS } from './engines.mjs';
import { measure, rehearse } from './measure.mjs';
import { ONE_OFF } from './workloads/one-off.mjs';
import { ANALYSIS, CALLBACKS, READS } from './workloads/queries.mjs';
import { sizedSteps } from './workloads/scaling.mjs';
import { tpchScript, tpchWorkloads } from './workloads/tpch.mjs';
import { WRITES } from './workloads/writes.mjs';

const WORKLOADS = [...READS, ...WRITES, ...ANALYSIS, ...CALLBACKS, ...ONE_OFF];
const SCALING_ROWS = [100_000, 1_000_000];
const TPCH_SCALE = 0.05;

const isChosen = ({ filter }, { kind, name }) => filter.test(`${kind} ${name}`);
const comparedWithNative = ({ engines }) => engines.filter(({ name }) => name === OURS || name === NATIVE);

async function openAll(engines, pathOf, options) {
  const databases = new Map();
  for (const engine of engines) databases.set(engine.name, configure((await engine.load())(pathOf(engine)), options));
  return databases;
}

function closeAll(databases) {
  for (const db of databases.values()) db.close();
}

function runChild(...args) {
  const script = fileURLToPath(new URL('child.mjs', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, ...args], { encoding: 'utf8' }));
}

export async function* workloadSuite(options) {
  const chosen = WORKLOADS.filter((workload) => isChosen(options, workload));
  for (const storage of chosen.length > 0 ? options.storages : []) {
    const engines = options.engines.filter((engine) => storage === 'memory' || engine.opensFiles);
    const pathOf = ({ name }) => (storage === 'file' ? join(options.folder, `${name}.db`) : undefined);
    const databases = await openAll(engines, pathOf, options);
    for (const db of databases.values()) loadDataset(db);
    // Mixed work comes first, so that V8 has seen many types by the time that anything is timed.
    if (options.mix) for (const workload of WORKLOADS) rehearse(workload, databases, options);
    for (const workload of chosen) {
      const times = measure(rehearse(workload, databases, options), options);
      yield { kind: workload.kind, name: workload.name, storage, times };
    }
    closeAll(databases);
  }
}

export function* startSuite(options) {
  const workload = {
    kind: 'start',
    name: 'start to first answer',
    setUp: (engine) => ({ run: () => runChild('start', engine) }),
  };
  if (!isChosen(options, workload)) return;
  const engines = new Map(options.engines.map(({ name }) => [name, name]));
  // This process's CPU time would leave out the child's.
  const timing = { ...options, cpu: false, time: 3 * options.time };
  const times = measure(rehearse(workload, engines, timing), timing);
  yield { kind: workload.kind, name: workload.name, storage: 'memory', times };
}

/** Both engines read one file, which native SQLite wrote. */
export async function* tpchSuite(options) {
  const chosen = options.tpch ? tpchWorkloads(options.tpch).filter((workload) => isChosen(options, workload)) : [];
  if (chosen.length === 0) return;
  const path = join(options.folder, 'tpch.db');
  const writer = (await ENGINES.find(({ name }) => name === NATIVE).load())(path);
  writer.exec(tpchScript(options.tpch, TPCH_SCALE));
  writer.close();
  const databases = await openAll(comparedWithNative(options), () => path, options);
  for (const workload of chosen) {
    const times = measure(rehearse(workload, databases, options), options);
    yield { kind: workload.kind, name: workload.name, storage: 'file', times };
  }
  closeAll(databases);
}

/** The sizes take turns as the engines do, or a slow spell of the machine would pass for growth. */
export async function* scalingSuite(options) {
  if (!options.scaling) return;
  const sizes = [];
  for (const rows of SCALING_ROWS) {
    const pathOf = ({ name }) => join(options.folder, `${name}-${rows}.db`);
    const databases = await openAll(comparedWithNative(options), pathOf, options);
    sizes.push({ rows, databases, steps: sizedSteps(rows) });
  }
  for (const [i, { name: step }] of sizes[0].steps.entries()) {
    const trials = sizes.flatMap(({ rows, databases, steps }) =>
      rehearse(steps[i], databases, options).map((trial) => ({ ...trial, engine: `${trial.engine} ${rows}` })),
    );
    const byEngine = trials.toSorted((a, b) => a.engine.localeCompare(b.engine));
    const measured = measure(byEngine, options);
    for (const { rows, databases } of sizes) {
      const times = Object.fromEntries([...databases.keys()].map((name) => [name, measured[`${name} ${rows}`]]));
      yield { kind: 'scaling', name: `${step}, ${rows} rows`, step, storage: 'file', times };
    }
  }
  for (const { databases } of sizes) closeAll(databases);
}

/** With each engine's default settings. */
export function* memorySuite(options) {
  for (const { name } of options.peakMemory ? comparedWithNative(options) : []) {
    const path = join(options.folder, 'large.db');
    yield { kind: 'peak memory', name, steps: runChild('memory', name, path, options.peakMemory) };
    rmSync(path);
  }
}
