import { sqlError } from '../../error.ts';
import { foldCase } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type * as Syntax from '../../parser/syntax/schema.ts';
import type { ConflictAction } from '../../parser/syntax/write.ts';
import { affinityOfType } from '../../storage/value/affinity.ts';
import { type DefinitionChecks, findColumn, isSameField, keyColumns, locatorFields, termName } from './build-index.ts';
import { isConstantDefault, literalValue } from './column-default.ts';
import type { Check, Column, ForeignKey, Index, IndexColumn, Table } from './schema.ts';
import { CURRENT_FORMAT, type Mutable, type StoredSchema, setIndexes } from './stored-schema.ts';

/** The types of a STRICT table, which in any table are reported in upper case. */
const STANDARD_TYPES = new Map(['ANY', 'BLOB', 'INT', 'INTEGER', 'REAL', 'TEXT'].map((type) => [foldCase(type), type]));

const LEADING_QUOTED = /^(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)'|`((?:[^`]|``)*)`|\[([^\]]*)\])/;

/** Where text starts with a quoted word, SQLite keeps that word alone. */
function dequote(text: string): string {
  const quoted = LEADING_QUOTED.exec(text)?.[0];
  if (quoted === undefined) return text;
  return text[0] === '[' ? quoted.slice(1, -1) : quoted.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
}

/** A PRIMARY KEY or UNIQUE constraint that needs an index. */
interface Key {
  columns: IndexColumn[];
  onConflict: ConflictAction | undefined;
  isPrimary: boolean;
}

/** The table and its automatic indexes have no root pages yet. */
export function buildTable(definition: Syntax.CreateTable, schema: StoredSchema, checks?: DefinitionChecks): Table {
  return new TableBuilder(definition.name.text, schema, checks).build(definition);
}

/** Runs the checks that a column's definition must pass before the rest of its table is considered. */
export function buildAddedColumn(
  table: Table,
  definition: Syntax.ColumnDefinition,
  schema: StoredSchema,
  checks: DefinitionChecks,
): Column {
  return new TableBuilder(`sqlite_altertab_${table.name}`, schema, checks, table.columns).addColumn(definition);
}

/** Takes the clauses in the order in which they are written, so that the first fault is the one reported. */
class TableBuilder {
  private readonly keys: Key[] = [];
  private readonly foreignKeys: ForeignKey[] = [];
  private readonly columns: Mutable<Column>[];
  private readonly names: Set<string>;
  private readonly checks: Check[] = [];
  private readonly table: Mutable<Table>;
  private readonly schema: StoredSchema;
  private readonly verify: DefinitionChecks | undefined;
  private hasPrimaryKey = false;
  /** The key that an INTEGER PRIMARY KEY needs if the table turns out to be WITHOUT ROWID. */
  private integerKey: Key | undefined;

  constructor(
    name: string,
    schema: StoredSchema,
    verify: DefinitionChecks | undefined,
    columns: readonly Column[] = [],
  ) {
    this.schema = schema;
    this.verify = verify;
    this.columns = [...columns];
    this.names = new Set(columns.map((column) => foldCase(column.name)));
    this.table = {
      kind: 'table',
      name,
      schema,
      rootPage: 0,
      columns: this.columns,
      rowidAlias: undefined,
      rowidConflict: 'abort',
      autoincrement: false,
      strict: false,
      clusteredKey: undefined,
      indexes: [],
      checks: this.checks,
      foreignKeys: this.foreignKeys,
      rowEstimate: undefined,
    };
  }

  build(definition: Syntax.CreateTable): Table {
    for (const column of definition.columns) this.addColumn(column);
    for (const constraint of definition.constraints) this.addTableConstraint(constraint);
    if (definition.strict) this.makeStrict();
    if (definition.withoutRowid) this.dropRowid();
    this.buildIndexes(definition.withoutRowid);
    this.layOutRecord();
    this.verifyExpressions();
    return this.table;
  }

  addColumn({ name, type, constraints }: Syntax.ColumnDefinition): Column {
    if (this.columns.length >= (this.verify?.maxColumns ?? Infinity)) {
      throw sqlError(`too many columns on ${this.table.name}`);
    }
    const key = foldCase(name.text);
    if (this.names.has(key)) throw sqlError(`duplicate column name: ${name.text}`, { offset: name.start });
    this.names.add(key);
    const plainType = dequote(type);
    const column: Mutable<Column> = {
      name: name.text,
      declaredType: type === '' ? null : (STANDARD_TYPES.get(foldCase(plainType)) ?? plainType),
      affinity: type !== '' && plainType === '' ? 'numeric' : affinityOfType(plainType),
      collation: undefined,
      hidden: false,
      notNull: undefined,
      default: undefined,
      fallback: null,
      generated: undefined,
      field: -1,
      primaryKeyPosition: 0,
      isDeclaredUnique: constraints.some(({ kind }) => kind === 'unique'),
    };
    this.columns.push(column);
    for (const constraint of constraints) this.addColumnConstraint(column, constraint);
    return column;
  }

  private addColumnConstraint(column: Mutable<Column>, constraint: Syntax.ColumnConstraint): void {
    switch (constraint.kind) {
      case 'primaryKey': {
        const key = [this.lastColumnAsField(constraint.descending)];
        // INTEGER PRIMARY KEY DESC has never been the rowid, and files depend on that.
        this.addPrimaryKey(
          key.map((field) => field.column),
          !constraint.descending,
          constraint,
          () => key,
        );
        break;
      }
      case 'unique':
        this.addKey({ columns: [this.lastColumnAsField(false)], onConflict: constraint.onConflict, isPrimary: false });
        break;
      case 'notNull':
        column.notNull = constraint.onConflict ?? 'abort';
        break;
      case 'default':
        this.setDefault(column, constraint);
        break;
      case 'collate':
        this.setCollation(column, constraint.collation);
        break;
      case 'generated':
        this.setGenerated(column, constraint);
        break;
      case 'null':
        break;
      default:
        this.addTableConstraint(constraint);
    }
  }

  private addTableConstraint(constraint: Syntax.TableConstraint): void {
    if (constraint.kind === 'check') {
      this.checks.push({ expression: constraint.expression, label: constraint.name?.text ?? dequote(constraint.text) });
    } else if (constraint.kind === 'foreignKey') {
      this.addForeignKey(constraint);
    } else if (constraint.kind === 'unique') {
      this.addKey({
        columns: this.tableKeyFields(constraint, this.verify),
        onConflict: constraint.onConflict,
        isPrimary: false,
      });
    } else if (constraint.kind === 'primaryKey') {
      const names = constraint.columns.map((term) => termName(term.expression));
      const positions = names.map((name) => name && findColumn(this.table, name.text));
      this.addPrimaryKey(positions, true, constraint, (verify) => this.tableKeyFields(constraint, verify));
    }
  }

  private lastColumnAsField(descending: boolean): IndexColumn {
    const column = this.columns.length - 1;
    return {
      column,
      expression: undefined,
      collation: this.columns[column].collation ?? 'BINARY',
      descending: descending && this.schema.format >= CURRENT_FORMAT,
    };
  }

  private tableKeyFields({ columns, start }: Syntax.TableKey, verify: DefinitionChecks | undefined): IndexColumn[] {
    const fields = keyColumns(columns, this.table, this.schema, verify);
    const expression = fields.find((field) => field.expression !== undefined)?.expression;
    if (expression === undefined) return fields;
    const name = termName(expression);
    if (name?.quote === '') throw sqlError(`no such column: ${name.text}`, { offset: name.start });
    throw sqlError('expressions prohibited in PRIMARY KEY and UNIQUE constraints', { offset: start });
  }

  private addPrimaryKey(
    positions: readonly (number | undefined)[],
    mayBeRowid: boolean,
    { onConflict, autoIncrement, start }: Syntax.ColumnPrimaryKey | Syntax.TableKey,
    fields: (verify: DefinitionChecks | undefined) => IndexColumn[],
  ): void {
    const { table } = this;
    if (this.hasPrimaryKey) throw sqlError(`table "${table.name}" has more than one primary key`, { offset: start });
    this.hasPrimaryKey = true;
    for (const [i, position] of positions.entries()) {
      if (position === undefined) continue;
      this.columns[position].primaryKeyPosition ||= i + 1;
      refuseGeneratedKey(this.columns[position]);
    }
    const only = positions.length === 1 && mayBeRowid ? positions[0] : undefined;
    if (only !== undefined && this.columns[only].declaredType === 'INTEGER') {
      table.rowidAlias = only;
      table.rowidConflict = onConflict ?? 'abort';
      table.autoincrement = autoIncrement;
      this.integerKey = { columns: fields(undefined), onConflict, isPrimary: true };
    } else if (autoIncrement) {
      throw sqlError('AUTOINCREMENT is only allowed on an INTEGER PRIMARY KEY', { offset: start });
    } else {
      this.addKey({ columns: fields(this.verify), onConflict, isPrimary: true });
    }
  }

  /** Constraints on the same columns share one index. */
  private addKey(key: Key): void {
    const twin = this.keys.find(
      ({ columns }) =>
        columns.length === key.columns.length && columns.every((field, i) => isSameField(field, key.columns[i])),
    );
    if (twin === undefined) {
      this.keys.push(key);
      return;
    }
    twin.onConflict ??= key.onConflict;
    twin.isPrimary ||= key.isPrimary;
    if (key.onConflict !== undefined && key.onConflict !== twin.onConflict) {
      throw sqlError('conflicting ON CONFLICT clauses specified');
    }
  }

  private setDefault(column: Mutable<Column>, { expression, text, start }: Syntax.Default): void {
    if (this.verify !== undefined && !isConstantDefault(expression)) {
      throw sqlError(`default value of column [${column.name}] is not constant`, { offset: start });
    }
    if (column.generated !== undefined) throw sqlError('cannot use DEFAULT on a generated column', { offset: start });
    column.default = { expression, text };
  }

  /** A key written before the COLLATE clause takes the collation too. */
  private setCollation(column: Mutable<Column>, name: Name): void {
    this.verify?.collation(name);
    column.collation = name.text;
    for (const key of this.keys) {
      const [field] = key.columns;
      if (field.column === this.columns.length - 1) key.columns = [{ ...field, collation: name.text }];
    }
  }

  private setGenerated(column: Mutable<Column>, { expression, storage, start }: Syntax.Generated): void {
    const word = storage === undefined ? 'virtual' : foldCase(storage.quote + storage.text);
    if (column.default || column.generated || (word !== 'virtual' && word !== 'stored')) {
      throw sqlError(`error in generated column "${column.name}"`, { offset: start });
    }
    column.generated = { expression, stored: word === 'stored' };
    refuseGeneratedKey(column);
  }

  private addForeignKey({ columns, parent, parentColumns, onDelete, onUpdate, deferred }: Syntax.ForeignKey): void {
    const last = this.columns.length - 1;
    if (parentColumns !== undefined && parentColumns.length !== (columns?.length ?? 1)) {
      throw sqlError(
        columns === undefined
          ? `foreign key on ${this.columns[last].name} should reference only one column of table ${spellName(parent)}`
          : 'number of columns in foreign key does not match the number of columns in the referenced table',
        { offset: parent.start },
      );
    }
    const childColumns = columns?.map(({ text, start }) => {
      const position = findColumn(this.table, text);
      if (position !== undefined) return position;
      throw sqlError(`unknown column "${text}" in foreign key definition`, { offset: start });
    });
    this.foreignKeys.unshift({
      child: this.table,
      childColumns: childColumns ?? [last],
      parentName: parent.text,
      parentColumns: parentColumns?.map((name) => name.text),
      onDelete,
      onUpdate,
      deferred,
    });
  }

  private makeStrict(): void {
    const { table } = this;
    table.strict = true;
    for (const [position, column] of this.columns.entries()) {
      const type = column.declaredType;
      if (type === null) throw sqlError(`missing datatype for ${table.name}.${column.name}`);
      if (!STANDARD_TYPES.has(foldCase(type))) {
        throw sqlError(`unknown datatype for ${table.name}.${column.name}: "${type}"`);
      }
      if (type === 'ANY') column.affinity = 'blob';
      if (column.primaryKeyPosition > 0 && position !== table.rowidAlias) column.notNull ??= 'abort';
    }
  }

  private dropRowid(): void {
    const { table, integerKey } = this;
    if (table.autoincrement) throw sqlError('AUTOINCREMENT not allowed on WITHOUT ROWID tables');
    if (!this.hasPrimaryKey) throw sqlError(`PRIMARY KEY missing on table ${table.name}`);
    if (integerKey !== undefined && table.rowidAlias !== undefined) {
      const collation = this.columns[table.rowidAlias].collation ?? 'BINARY';
      this.addKey({ ...integerKey, columns: [{ ...integerKey.columns[0], collation }] });
      table.rowidAlias = undefined;
    }
    for (const key of this.keys.filter(({ isPrimary }) => isPrimary)) {
      key.columns = key.columns.filter((field, i, all) => all.findIndex((other) => isSameField(other, field)) === i);
      for (const [position, column] of this.columns.entries()) {
        column.primaryKeyPosition = key.columns.findIndex((field) => field.column === position) + 1;
        if (column.primaryKeyPosition > 0) column.notNull ??= 'abort';
      }
    }
  }

  private buildIndexes(withoutRowid: boolean): void {
    const { table } = this;
    const indexes = this.keys.map(
      ({ columns, onConflict, isPrimary }, i): Mutable<Index> => ({
        name: `sqlite_autoindex_${table.name}_${i + 1}`,
        table,
        rootPage: 0,
        columns,
        keyCount: columns.length,
        unique: onConflict ?? 'abort',
        origin: isPrimary ? 'pk' : 'u',
        where: undefined,
        rowEstimates: undefined,
      }),
    );
    if (withoutRowid) table.clusteredKey = indexes.find((index) => index.origin === 'pk');
    for (const index of indexes) {
      if (index === table.clusteredKey) continue;
      // In an automatic index these fields ascend even where the primary key descends: the file format says so.
      const locator = locatorFields(table, index.columns).map((field) => ({ ...field, descending: false }));
      index.columns = [...index.columns, ...locator];
    }
    setIndexes(table, indexes.reverse());
  }

  /** A record holds the primary key of a table WITHOUT ROWID first, and never holds a virtual column. */
  private layOutRecord(): void {
    const key = this.table.clusteredKey?.columns ?? [];
    let next = key.length;
    for (const [position, column] of this.columns.entries()) {
      if (column.generated?.stored === false) continue;
      const inKey = key.findIndex((field) => field.column === position);
      column.field = inKey < 0 ? next++ : inKey;
      if (column.default === undefined) continue;
      column.fallback = literalValue(column.default.expression, column.affinity, this.schema.encoding) ?? null;
    }
  }

  private verifyExpressions(): void {
    for (const check of this.checks) this.verify?.expression(this.table, check.expression, 'CHECK constraints');
    for (const { generated } of this.columns) {
      if (generated !== undefined) this.verify?.expression(this.table, generated.expression, 'generated columns');
    }
    if (this.columns.every((column) => column.generated !== undefined)) {
      throw sqlError('must have at least one non-generated column');
    }
  }
}

function refuseGeneratedKey(column: Column): void {
  if (column.generated !== undefined && column.primaryKeyPosition > 0) {
    throw sqlError('generated columns cannot be part of the PRIMARY KEY');
  }
}

/** A name with the quotes that it was written in, as some messages show it. */
export function spellName({ text, quote }: Name): string {
  if (quote === '[') return `[${text}]`;
  return quote === '' ? text : quote + text.replaceAll(quote, quote + quote) + quote;
}
