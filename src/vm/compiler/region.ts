// The instructions that become one function, and how their jumps become JavaScript's.
//
// The function is a `switch` inside a loop. Only loop heads, places to resume and the targets of jumps past those are
// its cases, and the code from one case to the next is a segment. A jump within a segment is a `break` or a `continue`,
// so an innermost loop is a plain loop.
import type { Flow } from './flow.ts';

/** V8 does not optimise a function much longer than this many instructions make. */
const MAX_LENGTH = 300;
/** Each target in a segment is one level of nesting, which the host's parser handles by recursion. */
const MAX_TARGETS_PER_SEGMENT = 40;

export interface Segment {
  /** In order. The first is its head. */
  readonly addresses: number[];
  /** Those that are jumped to from earlier in the segment. */
  readonly targets: number[];
}

export class Region {
  /** Where the interpreter can hand over. */
  readonly entries = new Set<number>();
  readonly segments: Segment[] = [];
  readonly addresses: ReadonlySet<number>;

  constructor(flow: Flow, addresses: Iterable<number>) {
    const ordered = [...addresses].sort((a, b) => a - b).slice(0, MAX_LENGTH);
    this.addresses = new Set(ordered);
    this.entries.add(ordered[0]);
    for (const at of ordered) {
      for (const target of flow.jumps[at]) if (target <= at && this.addresses.has(target)) this.entries.add(target);
      if (flow.instructions[at].op === 'ResultRow' && this.addresses.has(at + 1)) this.entries.add(at + 1);
    }
    this.divide(flow);
  }

  /** One pass is enough: by the time that it reaches a target, it knows whether a jump there left its segment. */
  private divide(flow: Flow): void {
    const firstSource = new Map<number, number>();
    let segment: Segment = { addresses: [], targets: [] };
    for (const at of this.addresses) {
      const source = firstSource.get(at);
      const isFull = segment.targets.length >= MAX_TARGETS_PER_SEGMENT;
      if (this.entries.has(at) || (source !== undefined && (isFull || source < segment.addresses[0]))) {
        segment = { addresses: [], targets: [] };
        this.segments.push(segment);
      } else if (source !== undefined) {
        segment.targets.push(at);
      }
      segment.addresses.push(at);
      for (const target of flow.jumps[at]) if (target > at && !firstSource.has(target)) firstSource.set(target, at);
    }
  }
}

/** Every instruction of a program, or the first of a long one. */
export function programRegion(flow: Flow): Region {
  return new Region(flow, flow.instructions.keys());
}

/**
 * The instructions that a turn of the loop at `head` can run, less those that run only once. V8 throws optimised code
 * away when it reaches a line that has not run before, so what comes after the loop is best left out.
 */
export function loopRegion(flow: Flow, head: number): Region {
  const reached = new Set([head]);
  for (const at of reached) {
    const goesOn = flow.instructions[at].op !== 'Once' && flow.predecessors[at + 1]?.includes(at);
    for (const next of goesOn ? [at + 1, ...flow.jumps[at]] : flow.jumps[at]) if (next > head) reached.add(next);
  }
  const returning = new Set([head]);
  for (const at of returning)
    for (const before of flow.predecessors[at]) if (reached.has(before)) returning.add(before);
  return new Region(flow, returning);
}
