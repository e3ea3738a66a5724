// The key of the parent table that a foreign key refers to, and the search for a child row's parent.
import { sqlError } from '../../../error.ts';
import { quoteName, sameName } from '../../../names.ts';
import type { Label } from '../../../vm/instructions/operands.ts';
import { type ForeignKey, type Index, ROWID, type Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Generator } from '../generator.ts';
import { type Row, withAffinity } from './row.ts';

export interface ParentKey {
  readonly foreignKey: ForeignKey;
  readonly parent: Table;
  /** Undefined where the key is the rowid. */
  readonly index: Index | undefined;
  /** In the order of the index. */
  readonly pairs: readonly { readonly parent: number; readonly child: number }[];
}

export function findParent({ child, parentName }: ForeignKey, { catalog }: PlannerContext) {
  return catalog.findRelation(parentName, child.schema.name);
}

export function mismatchError({ child, parentName }: ForeignKey): Error {
  return sqlError(`foreign key mismatch - ${quoteName(child.name)} referencing ${quoteName(parentName)}`, {
    hint: 'the parent columns must be its PRIMARY KEY, or UNIQUE with their own collations',
  });
}

/** Undefined where the parent has no key on exactly those columns. */
export function findParentKey(foreignKey: ForeignKey, parent: Table): ParentKey | undefined {
  const { childColumns, parentColumns } = foreignKey;
  const { rowidAlias } = parent;
  if (childColumns.length === 1 && rowidAlias !== undefined) {
    if (!parentColumns || sameName(parentColumns[0], parent.columns[rowidAlias].name)) {
      return { foreignKey, parent, index: undefined, pairs: [{ parent: rowidAlias, child: childColumns[0] }] };
    }
  }
  for (const index of parent.indexes) {
    if (index.keyCount !== childColumns.length || !index.unique || index.where) continue;
    const pairs = pairColumns(foreignKey, index);
    if (pairs.length === index.keyCount) return { foreignKey, parent, index, pairs };
  }
  return undefined;
}

function pairColumns({ childColumns, parentColumns }: ForeignKey, index: Index): ParentKey['pairs'] {
  return index.columns.slice(0, index.keyCount).flatMap(({ column, collation }, i) => {
    if (column === undefined || column === ROWID) return [];
    if (!parentColumns) return index.origin === 'pk' ? [{ parent: column, child: childColumns[i] }] : [];
    const declared = index.table.columns[column];
    const position = parentColumns.findIndex((name) => sameName(name, declared.name));
    const matches = position >= 0 && sameName(collation, declared.collation ?? 'BINARY');
    return matches ? [{ parent: column, child: childColumns[position] }] : [];
  });
}

/** A child key with a NULL in it needs no parent. */
export function jumpIfKeyHasNull(generator: Generator, { childColumns }: ForeignKey, child: Row, to: Label): void {
  for (const column of childColumns) generator.emit({ op: 'JumpIfNull', value: child(column), when: true, to });
}

export function jumpIfParentExists(
  generator: Generator,
  { parent, index, pairs }: ParentKey,
  child: Row,
  to: Label,
): void {
  const ifMissing = generator.label();
  if (index) {
    const key = pairs.map((pair) => withAffinity(generator, child(pair.child), parent.columns[pair.parent].affinity));
    generator.emit({ op: 'FindEntry', cursor: generator.openIndex(index), key, ifMissing });
  } else {
    const cursor = generator.openTable(parent);
    if (cursor.kind === 'table') generator.emit({ op: 'SeekRowid', cursor, key: child(pairs[0].child), ifMissing });
  }
  generator.emit({ op: 'Goto', to });
  generator.place(ifMissing);
}
