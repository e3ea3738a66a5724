import type { BuilderFor } from '../engine/prepared-statement.ts';
import type { ResultLayout } from '../rows/result-layout.ts';
import type { RowBuilder } from '../rows/row-builder.ts';

/** Keeps one builder for each result, so that it stays hot although ORMs prepare a statement anew for every use. */
export function rowFormat(make: BuilderFor<unknown>): BuilderFor<unknown> {
  const builders = new WeakMap<ResultLayout, RowBuilder>();
  return (layout) => {
    let builder = builders.get(layout);
    if (builder === undefined) {
      builder = make(layout);
      builders.set(layout, builder);
    }
    return builder;
  };
}
