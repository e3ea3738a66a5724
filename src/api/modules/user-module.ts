// Users' modules, in the form that the planner and the VM know.
import { foldCase } from '../../names.ts';
import type { Value } from '../../storage/value/value.ts';
import { toOutput } from '../../vm/runtime/output.ts';
import { findArguments } from '../../vm/vtab/arguments.ts';
import type * as engine from '../../vm/vtab/module.ts';
import { guarded } from '../callbacks/callback-error.ts';
import { describeKind, misuse, refusePromise, requireCallback, requireString } from '../misuse.ts';
import { toValue } from '../values/to-value.ts';
import { IterableCursor, type TableOutline } from './iterable-cursor.ts';
import type { Module, Scan, ScanConstraint, ScanRequest, VirtualTable } from './types.ts';

const DEFAULT_ROW_ESTIMATE = 1000;

/** How one API passes values to and from its users' tables. */
export interface ValueBridge {
  toOutput(value: Value): unknown;
  toValue(input: unknown, maxLength: number, subject: string): Value;
}

export function userModule(name: string, module: Module): engine.VirtualTableModule {
  requireString(name, 'a module name');
  if (typeof module !== 'object' || module === null)
    throw misuse(`a module must be an object, not ${describeKind(module)}`);
  const { directOnly, innocuous } = module;
  const bridge = { toOutput, toValue };
  if (!('connect' in module)) {
    const table = new UserTable(name, module, bridge);
    const connect = (args: readonly string[]) => {
      if (args.length > 0) throw misuse(`the module ${name} takes no arguments in CREATE VIRTUAL TABLE`);
      return table;
    };
    return { isEponymous: true, isCreatable: true, directOnly, innocuous, connect };
  }
  const label = `connect of the module ${name}`;
  requireCallback(module.connect, label);
  const connect: engine.VirtualTableModule['connect'] = (args, table) =>
    new UserTable(table.name, refusePromise(guarded(() => module.connect([...args], table))(), label), bridge);
  return { isEponymous: false, isCreatable: true, directOnly, innocuous, connect };
}

function columnsOf(name: string, table: VirtualTable): engine.VirtualColumn[] {
  if (!Array.isArray(table?.columns) || table.columns.length === 0)
    throw misuse(`the table ${name} needs a list of columns`);
  const columns = [
    ...table.columns.map((column) =>
      typeof column === 'string' ? { name: column } : { name: column?.name, type: column?.type },
    ),
    ...(table.parameters ?? []).map((parameter) => ({ name: parameter, hidden: true })),
  ];
  const seen = new Set<string>();
  for (const column of columns) {
    requireString(column.name, `a column name in the table ${name}`);
    if (seen.has(foldCase(column.name))) throw misuse(`duplicate column name: ${column.name}`);
    seen.add(foldCase(column.name));
  }
  return columns;
}

export class UserTable implements engine.VirtualTable {
  readonly columns: readonly engine.VirtualColumn[];
  private readonly table: VirtualTable;
  private readonly outline: TableOutline;

  constructor(name: string, table: VirtualTable, bridge: ValueBridge) {
    this.columns = columnsOf(name, table);
    requireCallback(table.rows, `rows of the table ${name}`);
    if (table.plan !== undefined) requireCallback(table.plan, `plan of the table ${name}`);
    this.table = table;
    const names = this.columns.filter((column) => !column.hidden).map((column) => column.name);
    this.outline = { name, names, subjects: names.map((column) => `column ${column} of ${name}`), bridge };
  }

  plan(request: engine.ScanRequest): engine.ScanPlan | undefined {
    const argumentTerms = findArguments(
      request,
      this.columns.flatMap((column, i) => (column.hidden ? [i] : [])),
    );
    if (argumentTerms === undefined) return undefined;
    const given = argumentTerms.filter((term) => term >= 0);
    const { scan, terms, isOrdered } = this.chooseScan(request);
    const { bridge } = this.outline;
    return {
      uses: [...terms, ...given],
      enforces: scan.exact ? [...terms, ...given] : given,
      isOrdered,
      estimatedRows: scan.estimatedRows ?? Math.max(1, DEFAULT_ROW_ESTIMATE / 10 ** terms.length),
      open: (values, environment) => {
        let next = terms.length;
        const args = argumentTerms.map((term) => (term < 0 ? undefined : values[next++]));
        const start = scan.rows as (values: unknown[], ...args: unknown[]) => unknown;
        const rows = guarded(() =>
          start.call(
            scan,
            values.slice(0, terms.length).map(bridge.toOutput),
            ...args.map((arg) => (arg === undefined ? arg : bridge.toOutput(arg))),
          ),
        )();
        return new IterableCursor(this.outline, rows, args, environment.limits.length);
      },
    };
  }

  private chooseScan(request: engine.ScanRequest): { scan: Scan; terms: number[]; isOrdered: boolean } {
    const { table } = this;
    const { name, names } = this.outline;
    const isVisible = ({ column }: { column: number }) => column >= 0 && column < names.length;
    const offered = new Map<ScanConstraint, number>();
    request.constraints.forEach((term, i) => {
      if (term.usable && isVisible(term)) offered.set({ column: names[term.column], operator: term.operator }, i);
    });
    const order = request.orderBy.every(isVisible) ? request.orderBy : [];
    const orderBy: ScanRequest['orderBy'] = order.map(({ column, descending }) => ({
      column: names[column],
      descending,
    }));
    const scan: Scan = guarded(() => table.plan?.({ constraints: [...offered.keys()], orderBy }))() ?? {
      rows: (_values, ...args) => table.rows(...args),
    };
    requireCallback(scan.rows, `rows of a scan of ${name}`);
    const terms = (scan.uses ?? []).map((constraint) => {
      const term = offered.get(constraint);
      if (term === undefined) throw misuse(`a scan of ${name} may use only the constraint objects in its request`);
      return term;
    });
    return { scan, terms, isOrdered: scan.ordered === true && orderBy.length > 0 };
  }
}
