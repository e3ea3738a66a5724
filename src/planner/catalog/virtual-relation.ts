import { sqlError } from '../../error.ts';
import type { VirtualTableModule } from '../../vm/vtab/module.ts';
import type { Schema, VirtualRelation } from './schema.ts';

export type FindModule = (name: string) => VirtualTableModule | undefined;

/** A virtual table that connects when it is first used, and again if its module has been replaced. */
export function virtualRelation(
  schema: Schema,
  name: string,
  moduleName: string,
  args: readonly string[],
  findModule: FindModule,
): VirtualRelation {
  let connected: (ReturnType<VirtualRelation['connect']> & { module: VirtualTableModule }) | undefined;
  return {
    kind: 'virtual',
    name,
    schema,
    moduleName,
    requireModule() {
      const module = findModule(moduleName);
      if (module === undefined) throw sqlError(`no such module: ${moduleName}`);
      return module;
    },
    connect() {
      const module = this.requireModule();
      if (connected?.module !== module) {
        const table = module.connect(args, { schema: schema.name, name });
        const directOnly = module.directOnly === true || table.directOnly === true;
        connected = { module, table, directOnly, innocuous: module.innocuous === true };
      }
      return connected;
    },
  };
}
