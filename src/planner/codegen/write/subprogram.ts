// Compiles a trigger's body, or a foreign key's action, into a program of its own that gets OLD and NEW as inputs.
import { forgetOffset } from '../../../error.ts';
import type { CreateTrigger } from '../../../parser/syntax/schema.ts';
import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Label, Register } from '../../../vm/instructions/operands.ts';
import type { Subprogram } from '../../../vm/instructions/write.ts';
import { rootScope } from '../../bind/binder.ts';
import { rowSource, type Scope, type StoredOrigin, withRow } from '../../bind/scope.ts';
import { type ColumnTraits, ROWID } from '../../catalog/schema.ts';
import { Generator } from '../generator.ts';
import type { Row } from './row.ts';
import { emitAppendices, noteManyChanges, type Site } from './site.ts';
import type { WriteTarget } from './target.ts';

/** Each level takes a few dozen frames of the JavaScript stack. */
const MAX_COMPILE_DEPTH = 16;

interface SubprogramSource extends Pick<CreateTrigger, 'event' | 'when' | 'steps'> {
  /** What it is made from: a trigger or a foreign key. */
  readonly owner: object;
  readonly origin: StoredOrigin;
  readonly override: ConflictAction | undefined;
  readonly mayRecurse: boolean;
}

export interface ChangedRows {
  readonly old?: Row;
  readonly new?: Row;
}

/** The inputs are OLD's rowid and columns, and then NEW's. */
function inputPosition(side: keyof ChangedRows, column: number, { columns }: WriteTarget): number {
  return (side === 'old' ? 0 : columns.length + 1) + column - ROWID;
}

export function runSubprogram(
  site: Site,
  source: SubprogramSource,
  target: WriteTarget,
  rows: ChangedRows,
  ifIgnored: Label,
): void {
  noteManyChanges(site);
  const subprogram = findSubprogram(site, source, target);
  const unused = site.generator.constant(null);
  const hasRowid = target.relation.kind === 'table' && !target.relation.clusteredKey;
  const args: Register[] = [];
  for (const side of ['old', 'new'] as const) {
    for (let column = ROWID; column < target.columns.length; column++) {
      // One that is still being compiled may turn out to read any column.
      const position = inputPosition(side, column, target);
      const isRead = subprogram.program?.inputs.some(({ source }) => source === position) ?? true;
      args.push((isRead && (column !== ROWID || hasRowid) ? rows[side]?.(column) : undefined) ?? unused);
    }
  }
  site.generator.emit({ op: 'RunSubprogram', subprogram, args, ifIgnored });
}

function findSubprogram(site: Site, source: SubprogramSource, target: WriteTarget): Subprogram {
  const { statement } = site;
  const variants = statement.subprograms.get(source.owner) ?? [];
  statement.subprograms.set(source.owner, variants);
  const name = `${source.origin.name} on ${source.event} or ${source.override ?? 'default'}`;
  const known = variants.find((variant) => variant.name === name);
  if (known) return known;
  const subprogram: Subprogram = { name, exclusive: source.mayRecurse ? [] : variants, program: undefined };
  variants.push(subprogram);
  const compile = (): void => compileInto(subprogram, site, source, target);
  if (statement.subprogramDepth < MAX_COMPILE_DEPTH) compile();
  else statement.postponed.push(compile);
  return subprogram;
}

function compileInto(subprogram: Subprogram, caller: Site, source: SubprogramSource, target: WriteTarget): void {
  const { statement } = caller;
  const generator = new Generator(statement.context, caller.generator);
  generator.onRaise = (action, message) => {
    if (action === 'ignore' || message === undefined) generator.emit({ op: 'Ignore' });
    else generator.emit({ op: 'Violate', code: 'SQLITE_CONSTRAINT_TRIGGER', message, resolution: action });
  };
  const scope = scopeWithRows(rootScope(statement.context, { stored: source.origin }), generator, source, target);
  const site: Site = {
    ...caller,
    generator,
    scope,
    isSubprogram: true,
    results: undefined,
    isDropping: false,
    appendices: [],
  };
  statement.subprogramDepth++;
  try {
    emitBody(site, source);
  } catch (error) {
    forgetOffset(error);
    throw error;
  }
  statement.subprogramDepth--;
  subprogram.program = generator.program();
}

function emitBody(site: Site, { when, steps, override }: SubprogramSource): void {
  const { generator, scope, statement } = site;
  const done = generator.label();
  if (when) generator.jumpIf(scope.bindExpression(when, scope), false, true, done);
  for (const step of steps) {
    statement.emitStep(step, site, override);
    if (step.kind !== 'select') generator.emit({ op: 'PublishChanges' });
  }
  generator.place(done);
  emitAppendices(site);
}

/** The columns of OLD and NEW keep their collations, but have no affinity. */
function scopeWithRows(root: Scope, generator: Generator, { event }: SubprogramSource, target: WriteTarget): Scope {
  const columns = target.columns.map((column): ColumnTraits => ({ ...column, affinity: 'none' }));
  let scope = root;
  for (const side of ['old', 'new'] as const) {
    if (event === (side === 'old' ? 'insert' : 'delete')) continue;
    const source = rowSource(side, target.relation, columns);
    generator.bindRow(source, (column) => generator.input(inputPosition(side, column, target)));
    scope = withRow(scope, source, { qualifiedOnly: true });
  }
  return scope;
}
