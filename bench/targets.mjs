// The project's goals for speed and memory, each worked out from the results of a run.
import { INTERPRETER, NATIVE, OURS, WASM } from './engines.mjs';
import { ratio } from './measure.mjs';

export const MAIN_KINDS = ['reads', 'writes', 'analysis', 'callbacks'];

const geometricMean = (numbers) => Math.exp(numbers.reduce((sum, n) => sum + Math.log(n), 0) / numbers.length);
const worst = (numbers) => Math.max(...numbers);

/** For each step, the time with many rows over the time with a tenth of them. */
export function growth(results, engine) {
  const steps = new Map();
  for (const { kind, step, times } of results) {
    if (kind === 'scaling' && times[engine]) steps.set(step, [...(steps.get(step) ?? []), times[engine]]);
  }
  return new Map([...steps].map(([step, [few, many]]) => [step, ratio({ few, many }, 'many', 'few').value]));
}

/** Only the targets that the run has measured. */
export function checkTargets(results) {
  const ratios = (kinds, engine, peer, storage) =>
    results
      .filter((result) => kinds.includes(result.kind) && (!storage || result.storage === storage))
      .flatMap(({ times }) => ratio(times, engine, peer)?.value ?? []);
  const growths = [...growth(results, OURS)].flatMap(([step, times]) => (step === 'group' ? [] : times));
  const peaks = results.find(({ kind, name }) => kind === 'peak memory' && name === OURS)?.steps ?? [];
  return [
    [`Mean in memory, against ${NATIVE}`, geometricMean, ratios(MAIN_KINDS, OURS, NATIVE, 'memory'), 0.6],
    [`Mean on a file, against ${NATIVE}`, geometricMean, ratios(MAIN_KINDS, OURS, NATIVE, 'file'), 0.6],
    [`Worst workload, against ${NATIVE}`, worst, ratios(MAIN_KINDS, OURS, NATIVE), 1.3],
    [`Worst workload, against ${WASM}`, worst, ratios(MAIN_KINDS, OURS, WASM), 1],
    [`Mean of the interpreter alone, against ${WASM}`, geometricMean, ratios(MAIN_KINDS, INTERPRETER, WASM), 0.8],
    [`TPC-H mean, against ${NATIVE}`, geometricMean, ratios(['tpch'], OURS, NATIVE), 0.7],
    [`TPC-H worst, against ${NATIVE}`, worst, ratios(['tpch'], OURS, NATIVE), 2],
    [`Worst one-off workload, against ${NATIVE}`, worst, ratios(['one-off'], OURS, NATIVE), 2.5],
    [`Start to first answer, against ${WASM}`, worst, ratios(['start'], OURS, WASM), 1],
    ['Worst growth in time for ten times the rows', worst, growths, 13],
    ['Peak memory on a large file, MB', worst, peaks.map((step) => step.peakMb), 300],
  ]
    .filter(([, , numbers]) => numbers.length > 0)
    .map(([name, summarize, numbers, limit]) => ({ name, value: summarize(numbers), limit }));
}
