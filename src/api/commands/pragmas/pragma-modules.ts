// Pragmas that only report can be read as tables: `SELECT * FROM pragma_table_info('t')`.
import { SqliteError } from '../../../error.ts';
import { foldCase } from '../../../names.ts';
import type { Name } from '../../../parser/syntax/name.ts';
import { toText } from '../../../storage/value/convert.ts';
import type { Value } from '../../../storage/value/value.ts';
import type {
  ScanPlan,
  ScanRequest,
  VirtualCursor,
  VirtualTable,
  VirtualTableModule,
} from '../../../vm/vtab/module.ts';
import { commandPlan } from '../command-plan.ts';
import type { CommandHost } from '../host.ts';
import { planRows } from '../nested-plans.ts';
import { PRAGMAS, pragma } from './pragma.ts';

const PREFIX = 'pragma_';
const TYPICAL_ROWS = 20;
/** Makes the planner put first the tables that supply an argument. */
const ROWS_WITHOUT_ARGUMENT = 2 ** 31;

export class PragmaModules {
  private readonly host: CommandHost;
  private readonly modules = new Map<string, VirtualTableModule>();

  constructor(host: CommandHost) {
    this.host = host;
  }

  find(tableName: string): VirtualTableModule | undefined {
    const key = foldCase(tableName);
    const name = key.slice(PREFIX.length);
    const definition = key.startsWith(PREFIX) ? PRAGMAS.get(name) : undefined;
    if (definition?.parameters === undefined) return undefined;
    const table = new PragmaTable(this.host, name, definition.columns ?? [name], definition.parameters);
    const module = this.modules.get(name) ?? { isEponymous: true, isCreatable: false, connect: () => table };
    this.modules.set(name, module);
    return module;
  }
}

function quoted(text: string): Name {
  return { text, quote: "'", start: 0, end: 0 };
}

class PragmaTable implements VirtualTable {
  readonly columns: VirtualTable['columns'];
  private readonly host: CommandHost;
  private readonly name: string;
  private readonly parameters: readonly string[];

  constructor(host: CommandHost, name: string, columns: readonly string[], parameters: readonly string[]) {
    this.columns = [...columns.map((name) => ({ name })), ...parameters.map((name) => ({ name, hidden: true }))];
    this.host = host;
    this.name = name;
    this.parameters = parameters;
  }

  plan({ constraints }: ScanRequest): ScanPlan | undefined {
    const first = this.columns.length - this.parameters.length;
    const given: { parameter: number; use: number }[] = [];
    for (const parameter of this.parameters.keys()) {
      const candidates = constraints.filter(({ column, operator }) => column === first + parameter && operator === '=');
      const usable = candidates.find((constraint) => constraint.usable);
      if (usable !== undefined) given.push({ parameter, use: constraints.indexOf(usable) });
      else if (candidates.length > 0) return undefined;
    }
    const uses = given.map(({ use }) => use);
    return {
      uses,
      enforces: uses,
      isOrdered: false,
      estimatedRows: this.parameters[0] === 'arg' && uses.length === 0 ? ROWS_WITHOUT_ARGUMENT : TYPICAL_ROWS,
      open: (values) => {
        const args = this.parameters.map((): string | null => null);
        for (const [i, { parameter }] of given.entries()) {
          args[parameter] = values[i] === null ? null : toText(values[i], this.host.encoding);
        }
        return cursorOver(this.rows(args).map((row) => [...row, ...args]));
      },
    };
  }

  private rows(args: readonly (string | null)[]): Value[][] {
    const { host } = this;
    const argument = (name: string): string | undefined => args[this.parameters.indexOf(name)] ?? undefined;
    const schema = argument('schema');
    const statement = {
      name: quoted(this.name),
      schema: schema === undefined ? schema : quoted(schema),
      value: argument('arg'),
    };
    const run = (): Value[][] => [...planRows(host, commandPlan(host, 'pragma', pragma(host, statement, true)))];
    try {
      return run();
    } catch (error) {
      if (!(error instanceof SqliteError && error.code === 'SQLITE_SCHEMA' && host.schemas.refresh())) throw error;
      return run();
    }
  }
}

function cursorOver(rows: readonly Value[][]): VirtualCursor {
  let rowid = 0;
  return {
    next: () => ++rowid <= rows.length,
    column: (index) => rows[rowid - 1][index],
    rowid: () => rowid,
    close() {},
  };
}
