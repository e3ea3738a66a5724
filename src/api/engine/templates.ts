// Programs shared by statements that differ only in their literals, as do those of code that writes values into its SQL.
import { SqliteError } from '../../error.ts';
import { continuesWord } from '../../parser/lexer/characters.ts';
import type { ParsedStatement } from '../../parser/syntax/statement.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../../vm/runtime/registers.ts';
import type { CompiledStatement, ProgramUse } from './compiled-statement.ts';
import type { Engine } from './engine.ts';
import { literalSlots } from './literal-slots.ts';
import { isWithinLimits, readLiteral } from './literal-values.ts';
import { fingerprintOf, Sightings } from './sightings.ts';

const MAX_SQL_LENGTH = 4000;
const MAX_TEMPLATES = 128;
/** A template costs two more compilations, so it waits until this many statements have had its form. */
const SIGHTINGS_NEEDED = 4;

interface Template {
  /** The text before each literal, and after the last. */
  readonly pieces: readonly string[];
  readonly program: CompiledStatement;
}

/** The statement's literals, where all else in it is as in the template. */
function match({ pieces }: Pick<Template, 'pieces'>, sql: string): Value[] | undefined {
  const values = nulls(pieces.length - 1);
  let at: number | undefined = 0;
  for (let i = 0; at !== undefined && sql.startsWith(pieces[i], at); i++) {
    if (i === values.length) return at + pieces[i].length === sql.length ? values : undefined;
    at = readLiteral(sql, at + pieces[i].length, values, i);
  }
  return undefined;
}

function piecesOf(sql: string, { statement }: ParsedStatement): string[] {
  // After a word, as in `AND'a'`, a number would run into that word.
  const slots = literalSlots(statement).filter(({ start }) => !continuesWord(sql.charCodeAt(start - 1)));
  const starts = [0, ...slots.map(({ end }) => end)];
  return starts.map((start, i) => sql.slice(start, slots[i]?.start));
}

export class Templates {
  private readonly engine: Engine;
  /** By the hash of their form. Null marks a form that can have none. */
  private readonly known = new Map<number, Template | null>();
  private sightings = new Sightings();
  /** The text that `find` last failed on, if a template should now be made from it. */
  private due: string | undefined = undefined;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  find(sql: string): ProgramUse | undefined {
    const { engine } = this;
    this.due = undefined;
    if (sql.length > MAX_SQL_LENGTH || !isWithinLimits(sql.length, engine.limits)) return undefined;
    const { form } = fingerprintOf(sql);
    const template = this.known.get(form);
    if (template === null) return undefined;
    const values = template && !template.program.isStale(engine.generation) ? match(template, sql) : undefined;
    if (template && values) return { program: template.program, literals: values };
    if (template?.program.generation !== engine.generation && this.sightings.reaches(form, SIGHTINGS_NEEDED))
      this.due = sql;
    return undefined;
  }

  /** Hears of each statement that has been compiled and may be kept. */
  learn(sql: string, parsed: ParsedStatement): void {
    if (this.due === undefined || this.due !== sql) return;
    this.due = undefined;
    if (this.known.size === MAX_TEMPLATES) this.known.clear();
    this.known.set(fingerprintOf(sql).form, this.templateOf(sql, parsed));
  }

  clear(): void {
    if (this.known.size > 0) this.known.clear();
    this.sightings = new Sightings();
  }

  /** There is none where the plan is the better for knowing the values. */
  private templateOf(sql: string, parsed: ParsedStatement): Template | null {
    const { engine } = this;
    const pieces = piecesOf(sql, parsed);
    if (parsed.explain || parsed.parameters.length > 0 || pieces.length === 1 || !match({ pieces }, sql)) return null;
    try {
      const general = engine.parse(pieces.join('? '), 0);
      const program = general && engine.compileForAnyValues({ ...general, parameters: [] });
      const exact = program && engine.compileForAnyValues(parsed);
      return exact && JSON.stringify(exact.plan.steps) === JSON.stringify(program.plan.steps)
        ? { pieces, program }
        : null;
    } catch (error) {
      // It may be over the limit on parameters.
      if (error instanceof SqliteError) return null;
      throw error;
    }
  }
}
