// The modes that line values up in columns.
import { storageClassOf, type Value } from '../../../storage/value/value.ts';
import { type Alignment, displayWidth, expandTabs, pad, wrap } from './display-text.ts';
import { writeLines } from './plain-modes.ts';
import { cellText, type Destination, type Result, shown } from './result.ts';
import type { Style } from './sink.ts';

/** The left end, what goes between columns, the right end, and for a rule what fills each column. */
type Edges = readonly [left: string, between: string, right: string, fill?: string];

interface Border {
  readonly cells: Edges;
  readonly top?: Edges;
  readonly middle: Edges;
  readonly bottom?: Edges;
}

const ASCII_RULE: Edges = ['+-', '-+-', '-+', '-'];

const BORDERS = {
  box: {
    cells: ['│ ', ' │ ', ' │'],
    top: ['┌─', '─┬─', '─┐', '─'],
    middle: ['├─', '─┼─', '─┤', '─'],
    bottom: ['└─', '─┴─', '─┘', '─'],
  },
  table: { cells: ['| ', ' | ', ' |'], top: ASCII_RULE, middle: ASCII_RULE, bottom: ASCII_RULE },
  markdown: { cells: ['| ', ' | ', ' |'], middle: ['|-', '-|-', '-|', '-'] },
  column: { cells: ['', '  ', ''], middle: ['', '  ', '', '-'] },
} as const satisfies Record<string, Border>;

export type GridMode = keyof typeof BORDERS;

/** At a terminal a long result is laid out in tables of this many rows, so that it starts at once in bounded memory. */
const TERMINAL_ROWS = 1000;
/** A table that needs narrower columns than this to fit is written as one line for each value. */
const NARROWEST_WRAP = 8;

interface Cell {
  readonly lines: readonly string[];
  readonly alignment: Alignment;
  readonly style: Style | undefined;
}

class Grid {
  private readonly mode: GridMode;
  private readonly border: Border;
  private readonly to: Destination;

  constructor(mode: GridMode, to: Destination) {
    this.mode = mode;
    this.border = BORDERS[mode];
    this.to = to;
  }

  private linesOf(text: string): string[] {
    const lines = text.split(/\r?\n/).map(expandTabs);
    return this.mode === 'markdown' ? [lines.join('<br>').replaceAll('|', '\\|')] : lines;
  }

  private cell(value: Value, column: number): Cell {
    const { sink, format } = this.to;
    const friendly = sink.isTerminal && this.mode !== 'markdown';
    const type = storageClassOf(value);
    const text = friendly && value === null ? (format.nullText ?? 'NULL') : cellText(value, this.to);
    const right = format.widths[column] < 0 || (friendly && (type === 'integer' || type === 'real'));
    return {
      lines: this.linesOf(text),
      alignment: right ? 'right' : 'left',
      style: value === null ? 'dim' : undefined,
    };
  }

  private heading(name: string): Cell {
    return {
      lines: this.linesOf(shown(name, this.to.sink)),
      alignment: this.mode === 'column' ? 'left' : 'centre',
      style: 'bold',
    };
  }

  /** Narrows the widest columns until the table fits; undefined where it cannot. */
  private widths(table: readonly (readonly Cell[])[]): number[] | undefined {
    const natural = table[0].map((_, column) => {
      const fixed = Math.abs(this.to.format.widths[column] ?? 0);
      return (
        fixed ||
        table.reduce((most, row) => row[column].lines.reduce((m, line) => Math.max(m, displayWidth(line)), most), 0)
      );
    });
    if (this.mode === 'markdown') return natural;
    const [left, between, right] = this.border.cells;
    const room = this.to.width - left.length - right.length - between.length * (natural.length - 1);
    const capped = (cap: number): number[] => natural.map((width) => Math.min(width, cap));
    for (let cap = Math.max(NARROWEST_WRAP, Math.min(room, Math.max(...natural))); cap >= NARROWEST_WRAP; cap--) {
      if (capped(cap).reduce((sum, width) => sum + width) <= room) return capped(cap);
    }
    return undefined;
  }

  write(names: readonly string[], rows: readonly (readonly Value[])[]): void {
    const head = names.map((name) => this.heading(name));
    const body = rows.map((row) => row.map((value, column) => this.cell(value, column)));
    const widths = this.widths([head, ...body]);
    if (widths === undefined) writeLines({ names, rows }, this.to);
    else
      this.draw(
        this.wrapped(head, widths),
        body.map((row) => this.wrapped(row, widths)),
        widths,
      );
  }

  private wrapped(row: readonly Cell[], widths: readonly number[]): Cell[] {
    return row.map((cell, column) => ({ ...cell, lines: cell.lines.flatMap((line) => wrap(line, widths[column])) }));
  }

  private draw(head: readonly Cell[], body: readonly (readonly Cell[])[], widths: readonly number[]): void {
    const { top, middle, bottom } = this.border;
    const ruled = body.some((row) => row.some((cell) => cell.lines.length > 1));
    this.rule(top, widths);
    if (this.mode !== 'column' || this.to.format.headers !== false) {
      this.row(head, widths);
      this.rule(middle, widths);
    }
    for (const [i, row] of body.entries()) {
      if (ruled && i > 0 && this.mode === 'column') this.to.sink.line();
      else if (ruled && i > 0) this.rule(middle, widths);
      this.row(row, widths);
    }
    this.rule(bottom, widths);
  }

  private rule(edges: Edges | undefined, widths: readonly number[]): void {
    if (edges === undefined) return;
    const [left, between, right, fill = ''] = edges;
    const { sink } = this.to;
    sink.line(sink.paint('dim', left + widths.map((width) => fill.repeat(width)).join(between) + right));
  }

  private row(cells: readonly Cell[], widths: readonly number[]): void {
    const { sink } = this.to;
    const [left, between, right] = this.border.cells.map((edge) => sink.paint('dim', edge ?? ''));
    const height = Math.max(...cells.map((cell) => cell.lines.length));
    for (let line = 0; line < height; line++) {
      const texts = cells.map(({ lines, alignment, style }, column) => {
        const text = lines[line] ?? '';
        return pad(text, widths[column], alignment, style ? sink.paint(style, text) : text);
      });
      sink.line(left + texts.join(between) + right);
    }
  }
}

export function writeGrid(mode: GridMode, { names, rows }: Result, to: Destination): void {
  const grid = new Grid(mode, to);
  const most = to.sink.isTerminal && mode !== 'markdown' ? TERMINAL_ROWS : Number.POSITIVE_INFINITY;
  const batch: (readonly Value[])[] = [];
  for (const row of rows) if (batch.push(row) === most) grid.write(names, batch.splice(0));
  if (batch.length > 0) grid.write(names, batch);
}
