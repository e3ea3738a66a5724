import type { Span } from '../../parser/syntax/name.ts';

export interface TextEdit extends Span {
  readonly text: string;
}

/** The edits may be in any order. Of several that start at one place, the last is made. */
export function applyEdits(sql: string, edits: readonly TextEdit[]): string {
  const distinct = new Map(edits.map((edit) => [edit.start, edit]));
  let result = '';
  let done = 0;
  for (const { start, end, text } of [...distinct.values()].sort((a, b) => a.start - b.start)) {
    result += sql.slice(done, start) + text;
    done = end;
  }
  return result + sql.slice(done);
}

/** Puts a token in the place of another, with a space after it where its closing quote would run into the next. */
export function replaceToken(sql: string, { start, end }: Span, token: string): TextEdit {
  const runsOn = /["']/.test(sql[end] ?? '') && token.endsWith(sql[end]);
  return { start, end, text: runsOn ? `${token} ` : token };
}
