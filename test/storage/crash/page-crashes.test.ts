import { expect, test } from 'vitest';
import { pageWorkload } from './page-workload.ts';
import { SETUP_COUNT, Simulation } from './simulator.ts';

const seeds = Array.from({ length: Number(process.env.CRASH_SEEDS ?? SETUP_COUNT) }, (_, seed) => seed);

test.each(seeds)('pages are as before or after their transaction, whichever call is cut (seed %i)', (seed) => {
  expect(new Simulation(pageWorkload(seed), seed).run().faults).toBeGreaterThan(10);
});

test.each(['-journal', '.db'])('the simulator notices when files ending in %s are not synced', (ending) => {
  const simulation = new Simulation(pageWorkload(0), 0);
  simulation.ignoresSync = (path) => path.endsWith(ending);
  expect(() => simulation.run()).toThrow(/neither before nor after|does not reopen/);
});
