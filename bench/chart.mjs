// The README's chart: a pair of bars for each workload, as time relative to better-sqlite3.
import { NATIVE, OURS } from './engines.mjs';
import { ratio } from './measure.mjs';
import { byWorkload } from './report.mjs';
import { MAIN_KINDS } from './targets.mjs';

const WIDTH = 760;
const LEFT = 210;
const TOP = 74;
const ROW_HEIGHT = 26;
const BAR_HEIGHT = 10;
const SERIES = [
  ['memory', 'in memory', '#1f6feb'],
  ['file', 'on a file', '#e3a008'],
];

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
const box = (x, y, width, height, fill) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;

export function drawChart(results) {
  const rows = byWorkload(results, MAIN_KINDS).map((workload) => ({
    name: workload.name,
    values: SERIES.map(([storage]) => ratio(workload[storage], OURS, NATIVE)?.value),
  }));
  const largest = Math.max(1.1, ...rows.flatMap(({ values }) => values.map((value) => value ?? 0)));
  const widthOf = (value) => Math.round((value / largest) * (WIDTH - LEFT - 50));
  const height = TOP + rows.length * ROW_HEIGHT + 12;
  const title = `Time taken by ${OURS}, relative to ${NATIVE} (shorter is faster)`;

  const legend = SERIES.flatMap(([, label, colour], i) => [
    box(16 + 100 * i, 42, 10, 10, colour),
    text(31 + 100 * i, 51, label),
  ]);
  const bars = rows.flatMap(({ name, values }, row) => {
    const top = TOP + row * ROW_HEIGHT;
    const pair = values.flatMap((value, i) => {
      if (value === undefined) return [];
      const y = top + i * (BAR_HEIGHT + 1);
      const label = text(LEFT + widthOf(value) + 4, y + 9, value.toFixed(2), 'font-size="10"');
      return [box(LEFT, y, widthOf(value), BAR_HEIGHT, SERIES[i][2]), label];
    });
    return [text(LEFT - 8, top + 15, name, 'text-anchor="end"'), ...pair];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`,
    ` font-family="system-ui, sans-serif" font-size="13" fill="#1f2328" role="img"><title>${title}</title>`,
    box(0, 0, WIDTH, height, '#fff'),
    text(16, 26, title, 'font-size="16" font-weight="600"'),
    ...legend,
    box(LEFT + widthOf(1), TOP - 6, 1, height - TOP, '#8c959f'),
    text(LEFT + widthOf(1), TOP - 12, NATIVE, 'text-anchor="middle"'),
    ...bars,
    '</svg>\n',
  ].join('\n');
}
