import { explainHostError } from '../../vm/runtime/host-error.ts';

/** About 100 KB: enough to undo a failed statement and free its locks. */
const RESERVE = new Array<number>(12_000).fill(0);

function takeArguments(): void {}

/**
 * Fails while there is still stack left to fail cleanly. A callback that runs its own statement without end would
 * otherwise overflow again in the clean-up, and leave that statement's locks held.
 */
export function requireStackRoom(): void {
  try {
    Reflect.apply(takeArguments, undefined, RESERVE);
  } catch (error) {
    throw explainHostError(error);
  }
}
