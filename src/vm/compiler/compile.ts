import type { Program } from '../instructions/program.ts';
import type { Handler } from '../operations/operation.ts';
import type { Frame } from '../runtime/frame.ts';
import { Flow } from './flow.ts';
import { FunctionWriter } from './function-writer.ts';
import { instantiate } from './instantiate.ts';
import { Region } from './region.ts';

const flows = new WeakMap<Program, Flow>();

/**
 * Compiles the instructions around an address into one function, and gives a handler for each address at which it can
 * be entered. Gives none where the host forbids compiling.
 */
export function compileRegionAt(frame: Frame, address: number): [address: number, handler: Handler][] {
  const { program } = frame;
  const flow = flows.get(program) ?? new Flow(program);
  flows.set(program, flow);
  const region = new Region(program, flow, address);
  const writer = new FunctionWriter(frame, flow, region);
  const compiled = instantiate<(entry: number) => number>(writer.write(), writer.bindings);
  return compiled === undefined ? [] : [...region.entries].map((entry) => [entry, () => compiled(entry)]);
}
