// The rowid of a new row.
import type { Register } from '../../../vm/instructions/operands.ts';
import { Sequence } from './autoincrement.ts';
import type { Site } from './site.ts';
import type { TableAccess } from './table-access.ts';

/** NULL in a table WITHOUT ROWID. */
export function chooseRowid({ site, table, cursor }: TableAccess, given: Register | undefined): Register {
  const { generator } = site;
  if (cursor.kind !== 'table') return generator.constant(null);
  const sequence = table.autoincrement && !site.statement.isInternal ? new Sequence(site, table) : undefined;
  const rowid = givenRowidOr(site, given, () => {
    const target = generator.register();
    generator.emit({ op: 'NewRowid', cursor, after: sequence?.read(), target });
    return target;
  });
  sequence?.raiseTo(rowid);
  return rowid;
}

/** The given rowid as an integer or, where it is absent or NULL, what `otherwise` computes. */
export function givenRowidOr({ generator }: Site, given: Register | undefined, otherwise: () => Register): Register {
  if (given === undefined) return otherwise();
  const [target, isGiven, done] = [generator.register(), generator.label(), generator.label()];
  generator.emit({ op: 'JumpIfNull', value: given, when: false, to: isGiven });
  generator.copy(otherwise(), target);
  generator.emit({ op: 'Goto', to: done });
  generator.place(isGiven);
  generator.emit({ op: 'MustBeInteger', value: given, target });
  generator.place(done);
  return target;
}
