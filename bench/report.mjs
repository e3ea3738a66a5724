// Results as text: a line for the terminal as each arrives, and Markdown tables for the docs.
import { INTERPRETER, NATIVE, OURS, WASM } from './engines.mjs';
import { median, ratio } from './measure.mjs';
import { growth, MAIN_KINDS } from './targets.mjs';

const figure = (value) => (value === undefined ? '' : value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0));
const withSpread = (found) => (found ? `${figure(found.value)} (${figure(found.low)}–${figure(found.high)})` : '');
const milliseconds = (times, engine) => figure(times?.[engine] && median(times[engine].rounds));
const firstRunRatio = (times) => times[OURS] && times[NATIVE] && times[OURS].first / times[NATIVE].first;

const COLUMNS = [
  ['ours ms', 9, (times) => milliseconds(times, OURS)],
  ['native ms', 10, (times) => milliseconds(times, NATIVE)],
  [`÷ ${NATIVE}`, 19, (times) => withSpread(ratio(times, OURS, NATIVE))],
  ['first run', 10, (times) => figure(firstRunRatio(times))],
  [`÷ ${WASM}`, 9, (times) => figure(ratio(times, OURS, WASM)?.value)],
  [`interpreter ÷ ${WASM}`, 21, (times) => figure(ratio(times, INTERPRETER, WASM)?.value)],
];

export const HEADING = ''.padEnd(36) + COLUMNS.map(([title, width]) => title.padStart(width)).join('');

export function resultLine({ name, storage, times, steps }) {
  if (steps) return `${name}: ${steps.map((step) => `${step.name} ${stepCost(step)}`).join('; ')}`;
  const cells = COLUMNS.map(([, width, cell]) => cell(times).padStart(width));
  return (name.padEnd(30) + storage.padEnd(6) + cells.join('')).trimEnd();
}

export function targetLine({ name, value, limit }) {
  return `${name.padEnd(52)}${figure(value).padStart(7)}   target ${limit}${value <= limit ? '' : ', missed'}`;
}

function stepCost({ peakMb, seconds }) {
  return `${peakMb.toFixed(0)} MB, ${seconds.toFixed(1)} s`;
}

function section(title, header, rows) {
  if (rows.length === 0) return [];
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return `### ${title}\n\n${lines.join('\n')}`;
}

/** Each workload of these kinds once, with its times in memory and on a file. */
export function byWorkload(results, kinds) {
  const workloads = new Map();
  for (const { kind, name, storage, times } of results) {
    if (kinds.includes(kind)) workloads.set(name, { ...workloads.get(name), kind, name, [storage]: times });
  }
  return [...workloads.values()];
}

export function markdownReport({ setting, targets, results }) {
  const workloads = byWorkload(results, [...MAIN_KINDS, 'one-off', 'start']).map(({ name, memory, file }) => [
    name,
    milliseconds(memory, OURS),
    withSpread(ratio(memory, OURS, NATIVE)),
    withSpread(ratio(file, OURS, NATIVE)),
    figure(ratio(memory, OURS, WASM)?.value),
    figure(ratio(memory, INTERPRETER, WASM)?.value),
  ]);
  const tpch = byWorkload(results, ['tpch']).map(({ name, file }) => [
    name,
    ...COLUMNS.slice(0, 4).map(([, , cell]) => cell(file)),
  ]);
  const nativeGrowth = growth(results, NATIVE);
  const memory = results.filter(({ kind }) => kind === 'peak memory');
  return [
    `Measured with \`${setting.command}\` on ${setting.machine}, against ${setting.peers}.`,
    section(
      'Summary',
      ['Measure', 'Result', 'Target', 'Met'],
      targets.map(({ name, value, limit }) => [name, figure(value), limit, value <= limit ? 'yes' : '**no**']),
    ),
    section(
      'Workloads',
      ['Workload', 'ms in memory', `÷ ${NATIVE} in memory`, 'on a file', `÷ ${WASM}`, `Interpreter ÷ ${WASM}`],
      workloads,
    ),
    section('TPC-H queries', ['Query', 'ms', `${NATIVE} ms`, 'Ratio', 'Ratio on the first run'], tpch),
    section(
      'Growth in time for ten times the rows',
      ['Step', OURS, NATIVE],
      [...growth(results, OURS)].map(([step, times]) => [step, figure(times), figure(nativeGrowth.get(step))]),
    ),
    section(
      `Peak memory so far, and time, on a table of ${figure(memory[0]?.steps[0].fileMb)} MB`,
      ['Engine', ...(memory[0]?.steps.map((step) => step.name) ?? [])],
      memory.map(({ name, steps }) => [name, ...steps.map(stepCost)]),
    ),
  ]
    .flat()
    .join('\n\n');
}
