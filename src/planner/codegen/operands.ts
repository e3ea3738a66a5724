// The commonest parts of a program, as classes. V8 watches each object literal, and once a program's prepared statements
// have kept a hundred of its objects alive, it puts all later ones in the old generation. That would slow every
// statement that runs once by a sixth.
import type { Value } from '../../storage/value/value.ts';
import type { ColumnRead, FieldRead, Label, Register, TableCursor } from '../../vm/instructions/operands.ts';
import type { Preset } from '../../vm/instructions/program.ts';
import { ROWID, type Table } from '../catalog/schema.ts';

export class UnplacedLabel implements Label {
  address = -1;
}

export class CursorOnTable implements TableCursor {
  readonly id: number;
  readonly kind = 'table';
  readonly name: string;
  readonly database: number;
  readonly rootPage: number;

  constructor(id: number, { name, schema, rootPage }: Table) {
    this.id = id;
    this.name = name;
    this.database = schema.database;
    this.rootPage = rootPage;
  }
}

export class ReadOfField implements FieldRead {
  readonly field: number;
  readonly target: Register;

  constructor(field: number, target: Register) {
    this.field = field;
    this.target = target;
  }
}

export class ReadOfColumn implements ColumnRead {
  readonly field: number;
  readonly target: Register;
  readonly isReal: boolean;
  readonly fallback: Value;

  constructor(table: Table, column: number, field: number, target: Register) {
    const traits = column === ROWID ? undefined : table.columns[column];
    this.field = field;
    this.target = target;
    this.isReal = traits?.affinity === 'real';
    this.fallback = traits?.fallback ?? null;
  }
}

export class PresetRegister<Source> implements Preset<Source> {
  readonly register: Register;
  readonly source: Source;

  constructor(register: Register, source: Source) {
    this.register = register;
    this.source = source;
  }
}
