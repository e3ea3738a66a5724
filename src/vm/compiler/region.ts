// The stretch of a program that becomes one function, and how its jumps become JavaScript's.
//
// The function is a `switch` inside a loop. Only loop heads, places to resume and the targets of jumps past those are
// its cases, and the code from one case to the next is a segment. A jump within a segment is a `break` or a `continue`,
// so an innermost loop is a plain loop.
import type { Program } from '../instructions/program.ts';
import type { Flow } from './flow.ts';

/** V8 does not optimise a function much longer than this many instructions make. */
const MAX_LENGTH = 300;
/** Each target in a segment is one level of nesting, which the host's parser handles by recursion. */
const MAX_TARGETS_PER_SEGMENT = 40;

export class Region {
  readonly start: number;
  readonly end: number;
  /** Where the interpreter can hand over. */
  readonly entries = new Set<number>();
  /** The first address of each segment, in order. */
  readonly heads: readonly number[];

  private readonly flow: Flow;

  /** The region that is entered at this address. */
  constructor(program: Program, flow: Flow, address: number) {
    this.flow = flow;
    [this.start, this.end] = extentAround(flow, address);
    this.entries.add(this.start).add(address);
    for (let at = this.start; at < this.end; at++) {
      for (const target of flow.jumps[at]) if (target <= at && this.contains(target)) this.entries.add(target);
      if (program.instructions[at].op === 'ResultRow' && this.contains(at + 1)) this.entries.add(at + 1);
    }
    this.heads = this.findHeads();
  }

  contains(address: number): boolean {
    return address >= this.start && address < this.end;
  }

  /** The targets of forward jumps from `head` up to `end`, that lie in that same stretch, in order. */
  targetsWithin(head: number, end: number): number[] {
    const targets = new Set(this.flow.jumps.slice(head, end).flat());
    return [...targets].filter((target) => target > head && target < end).sort((a, b) => a - b);
  }

  /** One pass is enough: by the time that it reaches a target, it knows whether a jump there left its segment. */
  private findHeads(): number[] {
    const heads: number[] = [];
    const firstSource = new Map<number, number>();
    let targetCount = 0;
    for (let at = this.start; at < this.end; at++) {
      const source = firstSource.get(at);
      const isFar =
        source !== undefined && (source < heads[heads.length - 1] || ++targetCount > MAX_TARGETS_PER_SEGMENT);
      if (isFar || this.entries.has(at)) {
        heads.push(at);
        targetCount = 0;
      }
      for (const target of this.flow.jumps[at])
        if (target > at && !firstSource.has(target)) firstSource.set(target, at);
    }
    return heads;
  }
}

/** The whole of a short program. In a long one, the widest loop that fits, or failing that a stretch from here. */
function extentAround({ jumps }: Flow, address: number): [number, number] {
  if (jumps.length <= MAX_LENGTH) return [0, jumps.length];
  let widest: [number, number] | undefined;
  for (let at = address; at < Math.min(jumps.length, address + MAX_LENGTH); at++) {
    for (const target of jumps[at]) if (target <= address && at - target < MAX_LENGTH) widest = [target, at + 1];
  }
  return widest ?? [address, Math.min(jumps.length, address + MAX_LENGTH)];
}
