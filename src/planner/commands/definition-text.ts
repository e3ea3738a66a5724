// The text that sqlite_schema holds: the user's own from the object's name on, after a standard opening.
import { quoteName } from '../../names.ts';
import { isKeyword } from '../../parser/keywords.ts';
import { trimmedSlice } from '../../parser/lexer/characters.ts';
import { scanToken } from '../../parser/lexer/lexer.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type { Affinity } from '../../storage/value/value.ts';
import type { Definition } from '../catalog/load-schema.ts';
import type { ColumnTraits } from '../catalog/schema.ts';

const TYPE_OF_AFFINITY: Record<Affinity, string> = {
  none: '',
  blob: '',
  text: ' TEXT',
  numeric: ' NUM',
  integer: ' INT',
  real: ' REAL',
};

/** The columns of a generated definition stand on one line while their names are shorter than this, in all. */
const ONE_LINE_WIDTH = 50;

/** Where the token after `span` starts: past any spaces and comments. */
export function nextTokenStart(sql: string, span: Pick<Span, 'end'>): number {
  return scanToken(sql, span.end).startOffset;
}

/** Some kinds keep the comments and spaces before the semicolon, as they do in SQLite. */
export function storedText(definition: Definition, sql: string): string {
  const { start } = definition.name;
  const exact = sql.slice(start, definition.end);
  const padded = sql.slice(start, nextTokenStart(sql, definition));
  switch (definition.kind) {
    case 'createTable':
      return `CREATE TABLE ${definition.strict || definition.withoutRowid ? padded : exact}`;
    case 'createIndex':
      return `CREATE${definition.unique ? ' UNIQUE' : ''} INDEX ${padded}`;
    case 'createView':
      return `CREATE VIEW ${trimmedSlice(padded, 0, padded.length)}`;
    case 'createTrigger':
      return `CREATE TRIGGER ${exact}`;
    case 'createVirtualTable':
      return `CREATE VIRTUAL TABLE ${exact}`;
  }
}

/** The definition of a table made by CREATE TABLE AS. */
export function generatedTableText(name: string, columns: readonly ColumnTraits[]): string {
  const width = columns.reduce((sum, column) => sum + quoteName(column.name).length + 5, quoteName(name).length);
  const list = columns.map((column) => quoteIfNeeded(column.name) + TYPE_OF_AFFINITY[column.affinity]);
  const body = width < ONE_LINE_WIDTH ? list.join(',') : `\n  ${list.join(',\n  ')}\n`;
  return `CREATE TABLE ${quoteIfNeeded(name)}(${body})`;
}

function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) && !isKeyword(name) ? name : quoteName(name);
}
