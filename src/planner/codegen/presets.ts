import type { Register } from '../../vm/instructions/operands.ts';
import type { Preset } from '../../vm/instructions/program.ts';
import { PresetRegister } from './operands.ts';

/** Up to this many, a search of the list costs less than making a map. */
const FEW = 8;
const NONE: readonly never[] = [];

/** The registers that hold a program's constants, or its inputs: one for each. */
export class Presets<Source> {
  private presets: Preset<Source>[] | undefined = undefined;
  private bySource: Map<Source, Register> | undefined = undefined;

  /** In the order of their registers. */
  get list(): readonly Preset<Source>[] {
    return this.presets ?? NONE;
  }

  find(source: Source): Register | undefined {
    if (this.bySource !== undefined) return this.bySource.get(source);
    for (const preset of this.list) if (preset.source === source) return preset.register;
    return undefined;
  }

  add(source: Source, register: Register): Register {
    if (this.presets === undefined) this.presets = [new PresetRegister(register, source)];
    else this.presets.push(new PresetRegister(register, source));
    if (this.presets.length === FEW) this.bySource = new Map(this.presets.map((each) => [each.source, each.register]));
    else this.bySource?.set(source, register);
    return register;
  }
}
