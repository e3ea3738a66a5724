// The changes that ALTER TABLE makes to the columns and constraints in the text of a CREATE TABLE.
import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { trimmedSlice } from '../../parser/lexer/characters.ts';
import { scanToken } from '../../parser/lexer/lexer.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type { Check, ColumnConstraint, CreateTable, TableConstraint } from '../../parser/syntax/schema.ts';
import { nextTokenStart } from './definition-text.ts';
import type { TextEdit } from './text-edits.ts';

/** A table's text and its syntax. */
export interface TableText {
  readonly sql: string;
  readonly definition: CreateTable;
}

/** Clauses that a name may stand before, but that it does not name. */
const NAMELESS_KINDS: readonly string[] = ['name', 'default', 'collate', 'generated'];

function insertAt(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

/** A clause that ends a statement, with any comments after it but those that would swallow the rest of their line. */
export function clauseText(sql: string, clause: Span): string {
  const after = sql.slice(clause.end, nextTokenStart(sql, clause));
  const closed = Array.from(after.matchAll(/--.*|\/\*[\s\S]*?\*\//g)).findLast(([comment]) => comment.startsWith('/*'));
  return trimmedSlice(sql, clause.start, clause.end + (closed === undefined ? 0 : closed.index + closed[0].length));
}

export function addColumn({ definition }: TableText, column: string): TextEdit {
  return insertAt(definition.columnsEnd, `, ${column}`);
}

export function dropColumn({ sql, definition: { columns, columnsEnd } }: TableText, position: number): TextEdit {
  if (position < columns.length - 1)
    return { start: columns[position].start, end: columns[position + 1].start, text: '' };
  return { start: nextTokenStart(sql, columns[position - 1]), end: columnsEnd, text: '' };
}

export function addNotNull({ sql, definition }: TableText, position: number, constraint: string): TextEdit {
  return insertAt(nextTokenStart(sql, definition.columns[position]), ` ${constraint}`);
}

export function dropNotNull({ sql, definition }: TableText, position: number): TextEdit | undefined {
  const constraint = definition.columns[position].constraints.find(({ kind }) => kind === 'notNull');
  return constraint && removeClause(sql, constraint);
}

export function addCheck({ definition }: TableText, { name }: Check, constraint: string): TextEdit {
  if (name !== undefined && findConstraint(definition, name.text) !== undefined) {
    throw sqlError(`constraint ${name.text} already exists`);
  }
  return insertAt(definition.bodyEnd, `, ${constraint}`);
}

/** Only CHECK and NOT NULL can go, as the other constraints have indexes or rows that depend on them. */
export function dropConstraint({ sql, definition }: TableText, name: string): TextEdit {
  const constraint = findConstraint(definition, name);
  if (constraint?.name === undefined) throw sqlError(`no such constraint: ${name}`);
  if (constraint.kind === 'check' || constraint.kind === 'notNull') return removeClause(sql, constraint);
  if (!NAMELESS_KINDS.includes(constraint.kind)) throw sqlError(`constraint may not be dropped: ${name}`);
  return removeClause(sql, { start: constraint.start, end: constraint.name.end });
}

function findConstraint(table: CreateTable, wanted: string): ColumnConstraint | TableConstraint | undefined {
  return [...table.columns.flatMap((column) => column.constraints), ...table.constraints].find(
    ({ name, start }) => name !== undefined && name.start > start && sameName(name.text, wanted),
  );
}

/** Takes the space on both sides too, and the comma before a clause that stood alone. */
function removeClause(sql: string, clause: Span): TextEdit {
  let previous = scanToken(sql, 0);
  for (let token = previous; token.end <= clause.start; token = scanToken(sql, token.end)) previous = token;
  const end = nextTokenStart(sql, clause);
  const isLast = sql[end] === ',' || sql[end] === ')';
  const start = isLast && sql[previous.startOffset] === ',' ? previous.startOffset : previous.end;
  return { start, end, text: isLast ? '' : ' ' };
}
