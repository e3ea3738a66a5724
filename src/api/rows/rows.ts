import '../dispose.ts';
import { keepName } from '../class-name.ts';
import type { BuilderFor } from '../engine/prepared-statement.ts';
import type { RowCursor } from '../engine/row-cursor.ts';
import { misuse, requireCallback } from '../misuse.ts';
import type { ResultLayout } from './result-layout.ts';
import { ResultRow } from './row.ts';
import type { RowBuilder } from './row-builder.ts';
import { shapeBuilder } from './shape.ts';
import type { Infer, Row, Rows, Shape } from './types.ts';

/** Gives the iterator helpers, such as `filter` and `take`, where the runtime has them. */
export const ITERATOR_PROTOTYPE: object = Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]()));

export function rowsOf(cursor: RowCursor): Rows {
  return new CursorRows(cursor, rowBuilder, undefined);
}

function rowBuilder(layout: ResultLayout): RowBuilder<Row> {
  return { read: (values) => new ResultRow(layout, values) };
}

/** `map` and `as` give another view of the same cursor, which builds its items straight from the VM's row. */
class CursorRows<T> implements Rows<T> {
  readonly #cursor: RowCursor;
  readonly #builderFor: BuilderFor<T>;
  /** The first view, which every later one keeps alive: the cursor closes when that has been collected. */
  readonly #root: object;
  #builder: RowBuilder<T> | undefined = undefined;

  constructor(cursor: RowCursor, builderFor: BuilderFor<T>, root: object | undefined) {
    this.#cursor = cursor;
    this.#builderFor = builderFor;
    this.#root = root ?? this;
  }

  next(): IteratorResult<T, undefined> {
    if (!this.#cursor.next()) return { done: true, value: undefined };
    if (this.#builder === undefined) this.#cursor.closeAfter(this.#root);
    return { done: false, value: this.#read() };
  }

  return(): IteratorResult<T, undefined> {
    this.#cursor.close();
    return { done: true, value: undefined };
  }

  toArray(): T[] {
    const items: T[] = [];
    while (this.#cursor.next()) items.push(this.#read());
    return items;
  }

  map<U>(transform: (row: T) => U): Rows<U> {
    if (typeof transform !== 'function') requireCallback(transform, 'the argument of map()');
    const builderFor: BuilderFor<U> = (layout) => {
      const inner = this.#builderFor(layout);
      return { read: (values) => transform(inner.read(values)) };
    };
    return new CursorRows(this.#cursor, builderFor, this.#root);
  }

  as<const S extends Shape>(shape: S): Rows<Infer<S>> {
    if (this.#builderFor !== rowBuilder) throw misuse('as() reads Row objects', 'call it before map(), and only once');
    return new CursorRows(this.#cursor, (layout) => shapeBuilder(layout, shape) as RowBuilder<Infer<S>>, this.#root);
  }

  [Symbol.iterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.#cursor.close();
  }

  #read(): T {
    const cursor = this.#cursor;
    try {
      this.#builder ??= this.#builderFor(cursor.layout);
      return this.#builder.read(cursor.row);
    } catch (error) {
      cursor.close();
      throw error;
    }
  }
}
keepName(CursorRows, 'Rows');
Object.setPrototypeOf(CursorRows.prototype, ITERATOR_PROTOTYPE);
