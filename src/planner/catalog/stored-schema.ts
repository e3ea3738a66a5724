import { foldCase } from '../../names.ts';
import type { TextEncoding } from '../../storage/value/value.ts';
import type { ForeignKey, Index, Relation, Schema, Table, Trigger } from './schema.ts';

export const MAIN = 0;
export const TEMP = 1;

/** The schema format of a new file, and the first in which an index can descend. */
export const CURRENT_FORMAT = 4;

export type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export interface StoredTrigger extends Trigger {
  /** Where its table is, which only for a temp trigger can be another schema. */
  readonly tableSchema: Schema;
}

/** Values grouped under a name, each group newest first. */
class NamedGroups<T> {
  private readonly groups = new Map<string, readonly T[]>();

  get(name: string): readonly T[] {
    return this.groups.get(foldCase(name)) ?? [];
  }

  add(name: string, value: T): void {
    this.groups.set(foldCase(name), [value, ...this.get(name)]);
  }

  remove(name: string, value: T): void {
    const rest = this.get(name).filter((other) => other !== value);
    if (rest.length === 0) this.groups.delete(foldCase(name));
    else this.groups.set(foldCase(name), rest);
  }

  clear(): void {
    this.groups.clear();
  }
}

/** The objects of one database. It keeps its identity when it is emptied and loaded again. */
export class StoredSchema implements Schema {
  readonly name: string;
  database: number;
  cookie = 0;
  format = CURRENT_FORMAT;
  encoding: TextEncoding = 'UTF-8';
  isLoaded = false;
  readonly relations = new Map<string, Relation>();
  readonly indexes = new Map<string, Index>();
  readonly triggers = new Map<string, StoredTrigger>();
  readonly triggersByTable = new NamedGroups<StoredTrigger>();
  readonly keysByParent = new NamedGroups<ForeignKey>();

  constructor(name: string, database: number) {
    this.name = name;
    this.database = database;
  }

  clear(): void {
    this.isLoaded = false;
    for (const objects of [this.relations, this.indexes, this.triggers, this.triggersByTable, this.keysByParent]) {
      objects.clear();
    }
  }

  addRelation(relation: Relation): void {
    this.relations.set(foldCase(relation.name), relation);
    if (relation.kind !== 'table') return;
    for (const index of relation.indexes.toReversed()) this.indexes.set(foldCase(index.name), index);
    for (const key of relation.foreignKeys.toReversed()) this.keysByParent.add(key.parentName, key);
  }

  removeRelation(relation: Relation): void {
    this.relations.delete(foldCase(relation.name));
    if (relation.kind !== 'table') return;
    for (const index of relation.indexes) this.indexes.delete(foldCase(index.name));
    for (const key of relation.foreignKeys) this.keysByParent.remove(key.parentName, key);
  }

  addIndex(index: Index): void {
    this.indexes.set(foldCase(index.name), index);
    setIndexes(index.table, [index, ...index.table.indexes]);
  }

  removeIndex(index: Index): void {
    this.indexes.delete(foldCase(index.name));
    setIndexes(
      index.table,
      index.table.indexes.filter((other) => other !== index),
    );
  }

  addTrigger(trigger: StoredTrigger): void {
    this.triggers.set(foldCase(trigger.name), trigger);
    this.triggersByTable.add(trigger.tableName, trigger);
  }

  removeTrigger(trigger: StoredTrigger): void {
    this.triggers.delete(foldCase(trigger.name));
    this.triggersByTable.remove(trigger.tableName, trigger);
  }
}

/** Indexes that REPLACE go last, so that no row is deleted before another index refuses the new one. */
export function setIndexes(table: Mutable<Table>, indexes: readonly Index[]): void {
  table.indexes = indexes.toSorted((a, b) => Number(a.unique === 'replace') - Number(b.unique === 'replace'));
}

export function setRootPage(tree: Mutable<Table | Index>, rootPage: number): void {
  tree.rootPage = rootPage;
  if ('kind' in tree && tree.clusteredKey !== undefined) setRootPage(tree.clusteredKey, rootPage);
}

/** The indexes that have a tree and a row in sqlite_schema to themselves. */
export function secondaryIndexes(table: Table): Index[] {
  return table.indexes.filter((index) => index !== table.clusteredKey);
}

/** The ordinary tables, newest first, which is the order in which SQLite visits a few of them. */
export function tablesOf(schema: Schema): Table[] {
  return [...schema.relations.values()].filter((relation) => relation.kind === 'table').reverse();
}

export function isReservedName(name: string): boolean {
  return foldCase(name.slice(0, 7)) === 'sqlite_';
}

/** The name that sqlite_schema has always had, and still has in messages. */
export function schemaTableName(schema: Schema): string {
  return schema.database === TEMP ? 'sqlite_temp_master' : 'sqlite_master';
}
