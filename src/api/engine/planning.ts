import type { Table } from '../../planner/catalog/schema.ts';

/** A list of tables, each with the rows that it was taken to have. */
export interface TableSizes {
  readonly table: Table;
  readonly rows: number;
  readonly other: TableSizes | undefined;
}

/** What is asked of the planner for one statement, and what its plan turns out to rest on. */
export class Planning {
  readonly explains: boolean;
  sizes: TableSizes | undefined = undefined;
  weighsValues = false;

  constructor(explains: boolean) {
    this.explains = explains;
  }

  noteSize(table: Table, rows: number): void {
    for (let size = this.sizes; size; size = size.other) if (size.table === table) return;
    this.sizes = { table, rows, other: this.sizes };
  }
}
