import type { CommandContext } from '../../planner/commands/command-context.ts';
import type { PlannerSettings } from '../../planner/context.ts';
import type { AutoVacuum } from '../../storage/btree/btree.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import type { Collation } from '../../storage/value/collation.ts';
import type { Session } from '../../vm/session/session.ts';
import type { VirtualTableModule } from '../../vm/vtab/module.ts';
import type { SchemaLoader } from './schema-loader.ts';

/** What pragmas set for later commands to use. */
export class Preferences {
  /** The page size and auto-vacuum mode that the next VACUUM gives a database. */
  nextPageSize: number | undefined = undefined;
  nextAutoVacuum: AutoVacuum | undefined = undefined;
  /** Whether a database that is attached later starts with `locking_mode = EXCLUSIVE`. */
  exclusiveLocking = false;
  /** The most entries of an index that ANALYZE reads; 0 for no limit. */
  analysisLimit = 0;
  tempStore = 0;
  /** Ignores the pragmas by which SQL alone can damage a file: `writable_schema`, `schema_version` and no journal. */
  defensive = false;
}

/** What commands need of their connection. */
export interface CommandHost extends CommandContext {
  readonly session: Session;
  readonly schemas: SchemaLoader;
  readonly settings: PlannerSettings;
  readonly preferences: Preferences;
  /** These two are keyed by case-folded name. */
  readonly modules: ReadonlyMap<string, VirtualTableModule>;
  readonly collations: ReadonlyMap<string, Collation>;
  busyTimeout: number;
  /** Makes every prepared statement compile again before its next run. */
  expirePrograms(): void;
  /** Opens a file name, a URI, `:memory:` or '' with the connection's own options, unless others are given. */
  openPager(filename: string, access?: { readOnly: boolean; create: boolean }): Pager;
}
