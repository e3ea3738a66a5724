import type { Program } from '../instructions/program.ts';
import type { Handler } from '../operations/operation.ts';
import type { Frame } from '../runtime/frame.ts';
import { Flow } from './flow.ts';
import { FunctionWriter } from './function-writer.ts';
import { instantiate } from './instantiate.ts';
import { loopRegion, programRegion, type Region } from './region.ts';

/** By each address at which compiled code can be entered. Empty where the host forbids compiling. */
export type Entries = Map<number, Handler>;

const flows = new WeakMap<Program, Flow>();

function flowOf(program: Program): Flow {
  const flow = flows.get(program) ?? new Flow(program);
  flows.set(program, flow);
  return flow;
}

export function compileProgram(frame: Frame): Entries {
  return compileRegion(frame, programRegion(flowOf(frame.program)));
}

/** Compiles the loop at `head` or, better, the outermost of the `busyHeads` whose loop holds it. */
export function compileLoop(frame: Frame, head: number, busyHeads: readonly number[]): Entries {
  const flow = flowOf(frame.program);
  for (const outer of busyHeads) {
    const region = loopRegion(flow, outer);
    if (region.entries.has(head)) return compileRegion(frame, region);
  }
  return compileRegion(frame, loopRegion(flow, head));
}

function compileRegion(frame: Frame, region: Region): Entries {
  const { watchdog } = frame.session;
  const writer = new FunctionWriter(frame, flowOf(frame.program), region);
  const compiled = instantiate<(entry: number) => number>(writer.write(), writer.bindings);
  if (compiled === undefined) return new Map();
  const enterAt =
    (entry: number): Handler =>
    () => {
      let next = compiled(entry);
      while (watchdog.fuel < 0 && region.entries.has(next)) {
        watchdog.check();
        next = compiled(next);
      }
      return next;
    };
  return new Map([...region.entries].map((entry) => [entry, enterAt(entry)]));
}
