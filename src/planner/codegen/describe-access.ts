// The lines of EXPLAIN QUERY PLAN that say how a source is read, in SQLite's words where it has them.
import type { Source } from '../bind/tree.ts';
import { ROWID } from '../catalog/schema.ts';
import type { Access, Bounds, Constraint, TreeAccess } from '../optimize/join-plan.ts';
import { isBounded } from '../optimize/table-paths.ts';

function keyName({ key }: Constraint): string {
  if (key.kind !== 'column') return '<expr>';
  return key.column === ROWID ? 'rowid' : key.source.columns[key.column].name;
}

function describeBounds({ equal, low, high }: Bounds): string {
  const parts = equal.map((constraint) => `${keyName(constraint)}=?`);
  if (low) parts.push(`${keyName(low)}>?`);
  if (high) parts.push(`${keyName(high)}<?`);
  return parts.length > 0 ? ` (${parts.join(' AND ')})` : '';
}

function describeTree(name: string, access: TreeAccess): string {
  const { index, isCovering } = access;
  const isSearch = isBounded(access);
  const start = `${isSearch ? 'SEARCH' : 'SCAN'} ${name}`;
  if (index && index !== index.table.clusteredKey) {
    return `${start} USING ${isCovering ? 'COVERING ' : ''}INDEX ${index.name}${describeBounds(access)}`;
  }
  return isSearch ? `${start} USING ${index ? '' : 'INTEGER '}PRIMARY KEY${describeBounds(access)}` : start;
}

export function sourceName(source: Source): string {
  return source.name === '' ? '(subquery)' : source.name;
}

export function describeAccess(source: Source, access: Access): string {
  const name = sourceName(source);
  switch (access.kind) {
    case 'tree':
      return describeTree(name, access);
    case 'union':
      return 'MULTI-INDEX OR';
    case 'hash':
      return `SEARCH ${name} USING HASH TABLE${describeBounds({ equal: access.equal, low: undefined, high: undefined })}`;
    case 'virtual':
      return `SCAN ${name} VIRTUAL TABLE`;
    default:
      return `SCAN ${name}`;
  }
}
