import { foldCase, sameName } from '../../names.ts';
import type { VirtualTableModule } from '../../vm/vtab/module.ts';
import type { Catalog, ForeignKey, Index, Relation, Schema, Table, VirtualRelation } from './schema.ts';
import { MAIN, StoredSchema, type StoredTrigger, schemaTableName, TEMP } from './stored-schema.ts';
import { type FindModule, virtualRelation } from './virtual-relation.ts';

/** The schemas of one connection, and the rules for finding a name among them. */
export class ConnectionCatalog implements Catalog {
  readonly schemas = [new StoredSchema('main', MAIN), new StoredSchema('temp', TEMP)];
  readonly findModule: FindModule;
  private searchOrder = this.schemas.toReversed();
  private readonly eponymous = new WeakMap<VirtualTableModule, VirtualRelation>();

  constructor(findModule: FindModule) {
    this.findModule = findModule;
  }

  attach(name: string): StoredSchema {
    const schema = new StoredSchema(name, this.schemas.length);
    this.schemas.push(schema);
    this.searchOrder.push(schema);
    return schema;
  }

  /** The schemas after it move down by one position. */
  detach(schema: StoredSchema): void {
    this.schemas.splice(schema.database, 1);
    this.searchOrder = this.searchOrder.filter((other) => other !== schema);
    for (const [position, other] of this.schemas.entries()) other.database = position;
  }

  /** The changeable form of one of this catalog's schemas. */
  stored(schema: Schema): StoredSchema {
    return this.schemas[schema.database];
  }

  findSchema(name: string): StoredSchema | undefined {
    return this.schemas.find((schema) => sameName(schema.name, name));
  }

  findRelation(name: string, schemaName?: string): Relation | undefined {
    return this.findStoredRelation(name, schemaName) ?? this.findEponymous(name);
  }

  /** As `findRelation`, but for eponymous virtual tables. */
  findStoredRelation(name: string, schemaName?: string): Relation | undefined {
    const key = foldCase(name);
    return this.search(schemaName, (schema) => schema.relations.get(key)) ?? this.findSchemaTable(key, schemaName);
  }

  findIndex(name: string, schemaName?: string): Index | undefined {
    return this.search(schemaName, (schema) => schema.indexes.get(foldCase(name)));
  }

  findTrigger(name: string, schemaName?: string): StoredTrigger | undefined {
    return this.search(schemaName, (schema) => schema.triggers.get(foldCase(name)));
  }

  /** Temp triggers on another schema's table fire first, oldest first. The table's own fire newest first. */
  triggersOn(relation: Relation): readonly StoredTrigger[] {
    const inSchema = (schema: StoredSchema): readonly StoredTrigger[] =>
      schema.triggers.size === 0
        ? []
        : schema.triggersByTable.get(relation.name).filter((trigger) => trigger.tableSchema === relation.schema);
    const own = inSchema(this.stored(relation.schema));
    return relation.schema.database === TEMP ? own : [...inSchema(this.schemas[TEMP]).toReversed(), ...own];
  }

  referencesTo(table: Table): readonly ForeignKey[] {
    return this.stored(table.schema).keysByParent.get(table.name);
  }

  private search<T>(schemaName: string | undefined, find: (schema: StoredSchema) => T | undefined): T | undefined {
    if (schemaName !== undefined) {
      const schema = this.findSchema(schemaName);
      return schema && find(schema);
    }
    for (const schema of this.searchOrder) {
      const found = find(schema);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private findSchemaTable(key: string, schemaName: string | undefined): Relation | undefined {
    const meansTemp = key === 'sqlite_temp_schema';
    if (!meansTemp && key !== 'sqlite_schema' && key !== 'sqlite_master') return undefined;
    const schema = this.findSchema(schemaName ?? (meansTemp ? 'temp' : 'main'));
    if (schema === undefined || (meansTemp && schema.database !== TEMP)) return undefined;
    return schema.relations.get(schemaTableName(schema));
  }

  /** An eponymous table belongs to main, but answers to any schema's name, known or not. */
  private findEponymous(name: string): VirtualRelation | undefined {
    const module = this.findModule(name);
    if (!module?.isEponymous) return undefined;
    const known = this.eponymous.get(module);
    if (known !== undefined && sameName(known.name, name)) return known;
    const relation = virtualRelation(this.schemas[MAIN], foldCase(name), name, [], () => module);
    this.eponymous.set(module, relation);
    return relation;
  }
}
