// Times one workload on several engines, after checking that they give the same answer.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Bench } from 'tinybench';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Otherwise one engine pays for what the one before left, such as native statements that wait to be finalised. */
function emptyYoungGeneration() {
  for (let pass = 0; pass < 2; pass++) collectGarbage({ type: 'minor' });
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Sums of reals may differ in their last digits with the order of addition. */
function isSameAnswer(a, b) {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) <= 1e-9 * Math.abs(b);
  if (a === null || b === null || typeof a !== 'object' || typeof b !== 'object') return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isSameAnswer(a[key], b[key]));
}

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const clockOf = ({ cpu }) => (cpu ? cpuMilliseconds : () => performance.now());

/** Runs the workload once on each database, a Map by engine name. Throws unless the answers agree. */
export function rehearse(workload, databases, options) {
  const now = clockOf(options);
  const trials = [];
  let expected;
  for (const [engine, db] of databases) {
    if (workload.unsupportedBy === engine) continue;
    const { before = () => {}, run, answer } = workload.setUp(db);
    before();
    const start = now();
    const result = run();
    trials.push({ engine, before, run, first: now() - start });
    const actual = answer ? answer() : result;
    expected ??= actual;
    if (!isSameAnswer(actual, expected)) {
      const show = (value) => JSON.stringify(value).slice(0, 300);
      throw new Error(`${workload.name}: ${trials[0].engine} gives ${show(expected)}, but ${engine} ${show(actual)}`);
    }
  }
  return trials;
}

/**
 * Gives each engine's milliseconds for its first run and its median in each round. Engines take turns within a round,
 * so that a slow spell of the machine falls on all of them.
 */
export function measure(trials, options) {
  const times = Object.fromEntries(trials.map(({ engine, first }) => [engine, { first, rounds: [] }]));
  for (let round = 0; round < options.rounds; round++) {
    const bench = new Bench({
      time: options.time,
      iterations: 1,
      warmup: round === 0,
      warmupTime: 3 * options.time,
      warmupIterations: 1,
      throws: true,
      setup: emptyYoungGeneration,
      now: clockOf(options),
    });
    for (const { engine, before, run } of round % 2 ? trials.toReversed() : trials) {
      bench.add(engine, () => void run(), { async: false, beforeEach: () => void before() });
    }
    for (const task of bench.runSync()) times[task.name].rounds.push(task.result.latency.p50);
  }
  return times;
}

/** One engine's time over another's: the median of the rounds, and their range. Undefined if either did not run. */
export function ratio(times, engine, peer) {
  if (!times?.[engine] || !times[peer]) return undefined;
  const ratios = times[engine].rounds.map((time, round) => time / times[peer].rounds[round]);
  return { value: median(ratios), low: Math.min(...ratios), high: Math.max(...ratios) };
}
