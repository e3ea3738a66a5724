import { locateError, SqliteError } from '../../error.ts';
import { DEFAULT_LIMITS, type Limit, type Limits } from '../../limits.ts';
import { foldCase } from '../../names.ts';
import { parseStatement } from '../../parser/parse.ts';
import type { ParsedStatement } from '../../parser/syntax/statement.ts';
import { indexKey } from '../../planner/bind/traits.ts';
import type { ConnectionCatalog } from '../../planner/catalog/catalog.ts';
import type { Index, Table } from '../../planner/catalog/schema.ts';
import type { Authorizer, PlannerSettings, SampledRecord } from '../../planner/context.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import type { BusyHandler } from '../../storage/pager/settings.ts';
import { BINARY, type Collation, NOCASE, RTRIM } from '../../storage/value/collation.ts';
import type { TextEncoding } from '../../storage/value/value.ts';
import type { SqlFunction } from '../../vm/functions/definition.ts';
import { FunctionRegistry } from '../../vm/functions/registry.ts';
import { explainHostError } from '../../vm/runtime/host-error.ts';
import { type CompileMode, Session } from '../../vm/session/session.ts';
import { BUILTIN_MODULES } from '../../vm/vtab/builtins.ts';
import type { VirtualTableModule } from '../../vm/vtab/module.ts';
import { type CommandHost, Preferences } from '../commands/host.ts';
import { SchemaLoader } from '../commands/schema-loader.ts';
import { misuse } from '../misuse.ts';
import type { CompiledStatement, ProgramUse } from './compiled-statement.ts';
import { Estimator } from './estimator.ts';
import { finalizer } from './finalizer.ts';
import { type FileAccess, openDatabase } from './open-database.ts';
import { compileStatement } from './plan-statement.ts';
import { Planning } from './planning.ts';
import { scratchVfs } from './platform.ts';
import type { Tracer } from './prepared-statement.ts';
import { ProgramCache } from './program-cache.ts';
import { SizeAssumptions } from './size-assumptions.ts';
import { nextStatement } from './statement-text.ts';
import { Templates } from './templates.ts';

export interface EngineOptions extends FileAccess {
  readonly foreignKeys?: boolean | undefined;
  readonly doubleQuotedStrings?: boolean | undefined;
  readonly busyTimeout?: number | undefined;
  readonly queryTimeout?: number | undefined;
  readonly interruptFlag?: Int32Array | undefined;
  readonly compile?: CompileMode | undefined;
}

const DEFAULT_BUSY_TIMEOUT = 5000;
/** Commands are left out, as they may act while they are planned. */
const CACHED_KINDS = new Set<CompiledStatement['kind']>([
  'select',
  'insert',
  'update',
  'delete',
  'begin',
  'commit',
  'rollback',
  'savepoint',
  'release',
  'rollbackTo',
]);

/** Closes the files of a connection that was dropped while open. It holds only pagers, as all else leads to the engine. */
const dropped = finalizer((files: readonly Pager[]) => {
  for (const pager of files) pager.close();
});

/** One connection, under whichever API: it joins the parser, the planner, the catalog and the VM. */
export class Engine implements CommandHost {
  readonly session: Session;
  readonly schemas: SchemaLoader;
  readonly settings: PlannerSettings;
  readonly limits: Limits = { ...DEFAULT_LIMITS };
  readonly functions = new FunctionRegistry();
  /** This and `modules` are keyed by `foldCase(name)`. */
  readonly collations = new Map([BINARY['UTF-8'], NOCASE, RTRIM].map((each) => [foldCase(each.name), each]));
  readonly modules = new Map<string, VirtualTableModule>(BUILTIN_MODULES);
  readonly preferences = new Preferences();
  authorizer: Authorizer | undefined = undefined;
  tracer: Tracer | undefined = undefined;
  isOpen = true;
  /** Moves whenever compiled statements become stale. */
  generation = 0;
  /** Moves when a transaction begins, so that a handle on one cannot end a later one. */
  transactionNumber = 0;
  /** How many hooks and handlers of the user's are on the stack. */
  hookDepth = 0;
  isInCommitHook = false;

  private readonly access: FileAccess;
  private readonly estimator: Estimator;
  private planning: Planning | undefined = undefined;
  private readonly templates = new Templates(this);
  private readonly programs = new ProgramCache<CompiledStatement>();
  private busy: { readonly busyTimeout: number; readonly busyHandler: BusyHandler | undefined };

  constructor(main: Pager, options: EngineOptions) {
    this.access = { ...options };
    const vfs = options.vfs ?? scratchVfs();
    this.settings = defaultSettings(options);
    const host = { schemaRolledBack: () => this.schemas.discard() };
    this.session = new Session({ main, vfs, limits: this.limits, host, compile: options.compile });
    this.session.watchdog.queryTimeout = options.queryTimeout;
    this.session.watchdog.interruptFlag = options.interruptFlag;
    this.estimator = new Estimator(this.session);
    this.schemas = new SchemaLoader(this);
    this.busy = { busyTimeout: options.busyTimeout ?? DEFAULT_BUSY_TIMEOUT, busyHandler: undefined };
    this.adopt(main);
  }

  static open(filename: string, options: EngineOptions): Engine {
    return new Engine(openDatabase(filename, options), options);
  }

  // ---------------------------------------------------------------- what the planner asks

  get catalog(): ConnectionCatalog {
    return this.schemas.catalog;
  }

  get encoding(): TextEncoding {
    return this.session.encoding;
  }

  get explainsPlan(): boolean {
    return this.planning?.explains ?? false;
  }

  findCollation(name: string): Collation | undefined {
    const collation = this.collations.get(foldCase(name));
    return collation?.isBinary ? BINARY[this.encoding] : collation;
  }

  estimateRows(table: Table): number {
    const rows = this.estimator.rows(table);
    this.planning?.noteSize(table, rows);
    return rows;
  }

  estimateRepeats(index: Index, fields: number): number | undefined {
    return this.estimator.repeats(index, fields, () => indexKey(index, this));
  }

  sampleRecords(table: Table): readonly SampledRecord[] {
    this.noteValuesWeighed();
    return this.estimator.sample(table);
  }

  noteValuesWeighed(): void {
    if (this.planning) this.planning.weighsValues = true;
  }

  // ---------------------------------------------------------------- compiling

  /** The program for a text that holds at most one statement. */
  compile(sql: string): ProgramUse {
    const cached = this.findCompiled(sql);
    if (cached !== undefined) return cached;
    const parsed = this.parse(sql, 0);
    const second = parsed && nextStatement(sql, parsed.end);
    if (second !== undefined) throw locateError(secondStatementError(second), sql);
    return { program: this.compileParsed(parsed, sql), literals: undefined };
  }

  /** A program that `compile` has kept, for this text or for one that differs only in its literals. */
  findCompiled(sql: string): ProgramUse | undefined {
    const cached = this.programs.get(sql);
    if (cached !== undefined && !cached.isStale(this.generation)) return { program: cached, literals: undefined };
    return this.templates.find(sql);
  }

  parse(script: string, offset: number): ParsedStatement | undefined {
    this.requireOpen();
    try {
      return parseStatement(script, offset, this.limits);
    } catch (error) {
      throw explainHostError(error);
    }
  }

  /** `key` is the text to keep the program under, if it is to be kept. */
  compileParsed(parsed: ParsedStatement | undefined, key: string | undefined): CompiledStatement {
    const compiled = this.plan(parsed, key, new Planning(parsed?.explain === 'queryPlan'));
    // An authorizer is asked at each prepare, and may answer differently.
    if (parsed && key !== undefined && CACHED_KINDS.has(compiled.kind) && this.authorizer === undefined) {
      this.programs.set(key, compiled);
      this.templates.learn(key, parsed);
    }
    return compiled;
  }

  /** A program with the steps of its plan, or undefined where other literals might have led to another plan. */
  compileForAnyValues(parsed: ParsedStatement): CompiledStatement | undefined {
    const planning = new Planning(true);
    const compiled = this.plan(parsed, undefined, planning);
    return planning.weighsValues ? undefined : compiled;
  }

  private plan(parsed: ParsedStatement | undefined, sql: string | undefined, planning: Planning): CompiledStatement {
    const outer = this.planning;
    this.planning = planning;
    try {
      const compiled = compileStatement(parsed, this);
      if (planning.sizes?.other) compiled.sizes = new SizeAssumptions(this.session, this.estimator, planning.sizes);
      return compiled;
    } catch (cause) {
      const error = explainHostError(cause);
      throw error instanceof SqliteError ? locateError(error, sql ?? parsed?.sql ?? '') : error;
    } finally {
      this.planning = outer;
    }
  }

  /** Makes every statement prepare itself again before its next run. Those that are under way go on. */
  expirePrograms(): void {
    this.generation++;
    this.programs.clear();
    this.templates.clear();
  }

  /** Holds the value to the limit's default, which is also its most. */
  setLimit(name: Limit, value: number): void {
    this.limits[name] = Math.min(value, DEFAULT_LIMITS[name]);
    this.expirePrograms();
  }

  /** As SQLITE_DBCONFIG_DEFENSIVE: SQL cannot turn off what keeps a file whole. */
  setDefensive(isDefensive: boolean): void {
    this.preferences.defensive = isDefensive;
    if (isDefensive) this.settings.writableSchema = false;
    this.expirePrograms();
  }

  defineFunction(definition: SqlFunction): void {
    this.requireOpen();
    this.functions.define(definition);
    this.expirePrograms();
  }

  defineModule(name: string, module: VirtualTableModule): void {
    this.requireOpen();
    this.modules.set(foldCase(name), module);
    this.expirePrograms();
  }

  // ---------------------------------------------------------------- files

  /** Opens another database as ATTACH does, with this connection's options unless `access` has others. */
  openPager(filename: string, access?: FileAccess): Pager {
    return this.adopt(openDatabase(filename, { ...this.access, ...access }));
  }

  /** Milliseconds. As in SQLite, the timeout and the handler replace each other. */
  get busyTimeout(): number {
    return this.busy.busyTimeout;
  }

  set busyTimeout(milliseconds: number) {
    this.setBusy(Math.max(0, milliseconds), undefined);
  }

  setBusy(busyTimeout: number, busyHandler: BusyHandler | undefined): void {
    this.busy = { busyTimeout, busyHandler };
    for (const database of this.session.databases)
      if (database.isOpen) Object.assign(database.pager.settings, this.busy);
  }

  /** Gives a pager the connection's settings. */
  adopt(pager: Pager): Pager {
    Object.assign(pager.settings, this.busy);
    if (pager.path !== undefined) {
      const others = this.session.databases.flatMap((each) => (each.isOpen && each.pager !== pager ? each.pager : []));
      dropped?.unregister(this);
      dropped?.register(this, [pager, ...others], this);
    }
    return pager;
  }

  get isInCallback(): boolean {
    return this.hookDepth > 0 || this.session.current !== undefined;
  }

  requireOpen(): void {
    if (this.isOpen) return;
    throw misuse('the connection is closed', 'open a new connection, and prepare its statements again');
  }

  close(): void {
    if (!this.isOpen) return;
    if (this.isInCallback) {
      throw misuse('a callback cannot close the connection that called it', 'close it once the statement has ended');
    }
    this.isOpen = false;
    this.expirePrograms();
    dropped?.unregister(this);
    this.session.close();
  }
}

function defaultSettings(options: EngineOptions): PlannerSettings {
  return {
    foreignKeys: options.foreignKeys ?? true,
    deferForeignKeys: false,
    recursiveTriggers: false,
    ignoreCheckConstraints: false,
    writableSchema: false,
    trustedSchema: true,
    doubleQuotedStrings: options.doubleQuotedStrings ?? false,
    automaticIndex: true,
    reverseUnorderedSelects: false,
    fullColumnNames: false,
    shortColumnNames: true,
    countChanges: false,
    legacyAlterTable: false,
    disabledPasses: new Set(),
  };
}

function secondStatementError(offset: number): SqliteError {
  return new SqliteError('SQLITE_MISUSE', 'the SQL holds more than one statement', {
    offset,
    hint: 'run a script with executeBatch()',
  });
}
