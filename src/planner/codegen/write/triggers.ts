import { sameName } from '../../../names.ts';
import type { Name } from '../../../parser/syntax/name.ts';
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Label } from '../../../vm/instructions/operands.ts';
import type { ChangeAction } from '../../../vm/instructions/write.ts';
import type { Trigger } from '../../catalog/schema.ts';
import type { Site } from './site.ts';
import { type ChangedRows, runSubprogram } from './subprogram.ts';
import type { WriteTarget } from './target.ts';

interface TriggerEvent {
  readonly action: ChangeAction;
  /** The names that an UPDATE assigns to, as written. */
  readonly assigned?: readonly Name[];
  readonly override?: ConflictAction | undefined;
  /** A row that REPLACE deletes fires triggers only where they are recursive. */
  readonly isReplacing?: boolean;
}

/** The triggers that one kind of change to one table fires. INSTEAD OF counts as BEFORE. */
export class Triggers {
  private readonly site: Site;
  private readonly target: WriteTarget;
  private readonly override: ConflictAction | undefined;
  private readonly triggers: readonly Trigger[];

  constructor(site: Site, target: WriteTarget, event: TriggerEvent) {
    const { catalog, settings } = site.statement.context;
    const isSilent = site.isDropping || (event.isReplacing && !settings.recursiveTriggers);
    this.site = site;
    this.target = target;
    this.override = event.override;
    this.triggers = isSilent ? [] : catalog.triggersOn(target.relation).filter((trigger) => isFiredBy(trigger, event));
  }

  get any(): boolean {
    return this.triggers.length > 0;
  }

  get anyBefore(): boolean {
    return this.triggers.some(({ definition }) => definition.timing !== 'after');
  }

  fire(timing: 'before' | 'after', rows: ChangedRows, ifIgnored: Label): void {
    const { site, target, override } = this;
    const mayRecurse = site.statement.context.settings.recursiveTriggers;
    for (const owner of this.triggers) {
      const { event, when, steps } = owner.definition;
      if ((owner.definition.timing === 'after') !== (timing === 'after')) continue;
      const origin = { kind: 'trigger', name: owner.name, schema: owner.schema } as const;
      runSubprogram(site, { owner, origin, event, when, steps, override, mayRecurse }, target, rows, ifIgnored);
    }
  }
}

function isFiredBy({ definition: { event, columns } }: Trigger, { action, assigned }: TriggerEvent): boolean {
  if (event !== action) return false;
  return !columns || !assigned || assigned.some((name) => columns.some(({ text }) => sameName(text, name.text)));
}
