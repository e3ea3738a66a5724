// Runs a property from a fixed seed, or as `npm run fuzz` asks.
import fc from 'fast-check';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

/** `runs` is the number of cases in CI. A failure prints its seed, which FUZZ_SEED replays. */
export function check(arbitrary, runs, predicate) {
  fc.assert(fc.property(arbitrary, predicate), { seed, numRuns: Math.ceil(runs * scale), includeErrorInReport: true });
}
