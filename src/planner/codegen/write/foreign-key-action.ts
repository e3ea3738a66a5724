// ON DELETE and ON UPDATE actions, each written out as the trigger that it is equal to.
import type { Expression } from '../../../parser/syntax/expression.ts';
import type { Name } from '../../../parser/syntax/name.ts';
import type { ForeignKeyAction, TriggerStep } from '../../../parser/syntax/schema.ts';
import type { QueryCore } from '../../../parser/syntax/select.ts';
import type { Target } from '../../../parser/syntax/write.ts';
import type { Table } from '../../catalog/schema.ts';
import type { ParentKey } from './parent-key.ts';
import type { Site } from './site.ts';
import { type ChangedRows, runSubprogram } from './subprogram.ts';

const NOWHERE = { start: 0, end: 0 } as const;
const NULL: Expression = { ...NOWHERE, kind: 'null' };

export function emitAction(site: Site, key: ParentKey, rows: ChangedRows): void {
  const { foreignKey, parent } = key;
  const event = rows.new ? 'update' : 'delete';
  const action = rows.new ? foreignKey.onUpdate : foreignKey.onDelete;
  if (action === 'no action') return;
  const done = site.generator.label();
  if (action === 'restrict') site.generator.emit({ op: 'JumpIfDeferring', to: done });
  runSubprogram(
    site,
    {
      owner: foreignKey,
      origin: { kind: 'trigger', name: '', schema: parent.schema },
      event,
      when: rows.new && keyHasChanged(key),
      steps: [actionStep(key, action, event)],
      override: 'abort',
      mayRecurse: true,
    },
    { relation: parent, columns: parent.columns },
    rows,
    done,
  );
  site.generator.place(done);
}

function name(text: string): Name {
  return { ...NOWHERE, text, quote: '[' };
}

function columnIn(row: 'old' | 'new' | 'child', table: Table, column: number): Expression {
  return { ...NOWHERE, kind: 'column', schema: undefined, table: name(row), name: name(table.columns[column].name) };
}

function binary(operator: '=' | 'is not' | 'and' | 'or', left: Expression, right: Expression): Expression {
  return { ...NOWHERE, kind: 'binary', operator, left, right };
}

function keyHasChanged({ parent, pairs }: ParentKey): Expression {
  return pairs
    .map((pair) => binary('is not', columnIn('old', parent, pair.parent), columnIn('new', parent, pair.parent)))
    .reduce((left, right) => binary('or', left, right));
}

function actionStep(key: ParentKey, action: ForeignKeyAction, event: 'update' | 'delete'): TriggerStep {
  const { parent, pairs } = key;
  const { child } = key.foreignKey;
  const target: Target = {
    schema: name(child.schema.name),
    name: name(child.name),
    alias: name('child'),
    indexHint: undefined,
  };
  const where = pairs
    .map((pair) => binary('=', columnIn('old', parent, pair.parent), columnIn('child', child, pair.child)))
    .reduce((left, right) => binary('and', left, right));
  const clauses = { ...NOWHERE, with: undefined, orderBy: [], limit: undefined };
  if (action === 'restrict') return { ...clauses, kind: 'select', cores: [refusal(target, where)], operators: [] };
  const write = { ...clauses, target, where, returning: undefined };
  if (action === 'cascade' && event === 'delete') return { ...write, kind: 'delete' };
  const assignments = pairs.map((pair) => {
    const column = child.columns[pair.child];
    const fallback = action === 'set default' ? (column.default?.expression ?? NULL) : NULL;
    return {
      columns: [name(column.name)],
      value: action === 'cascade' ? columnIn('new', parent, pair.parent) : fallback,
    };
  });
  return { ...write, kind: 'update', onConflict: undefined, assignments, from: [] };
}

function refusal(target: Target, where: Expression): QueryCore {
  const message: Expression = { ...NOWHERE, kind: 'string', value: 'FOREIGN KEY constraint failed' };
  const expression: Expression = { ...NOWHERE, kind: 'raise', action: 'abort', message };
  const join = { type: 'inner', natural: false, on: undefined, using: undefined } as const;
  return {
    kind: 'query',
    distinct: false,
    columns: [{ kind: 'expression', expression, alias: undefined, text: '' }],
    from: [{ ...target, kind: 'table', args: undefined, join }],
    where,
    groupBy: [],
    having: undefined,
    windows: [],
  };
}
