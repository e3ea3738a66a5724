// CRASH_SEEDS=N cuts N workloads at every call. Without it, one workload for each setting is cut at a sample of calls.
import { afterAll, expect, test } from 'vitest';
import { SETUP_COUNT, Simulation } from './simulator.ts';
import { sqlWorkload } from './sql-workload.ts';

const { CRASH_SEEDS } = process.env;
const seeds = Array.from({ length: Number(CRASH_SEEDS ?? SETUP_COUNT) }, (_, seed) => seed);
const totals = {};

test.each(seeds)(
  'the database is as before or after its transaction, whichever call is cut (seed %i)',
  (seed) => {
    const simulation = new Simulation(sqlWorkload(seed), seed);
    if (CRASH_SEEDS === undefined) simulation.density = 0.04;
    const counts = simulation.run();
    expect(counts.faults).toBeGreaterThan(0);
    for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
  },
  900_000,
);

test('the simulator notices when the journal is not synced', () => {
  const simulation = new Simulation(sqlWorkload(0), 0);
  simulation.ignoresSync = (path) => path.endsWith('-journal');
  expect(() => simulation.run()).toThrow(/neither before nor after|does not reopen/);
});

afterAll(() => {
  if (CRASH_SEEDS !== undefined) console.log(totals);
});
