import { toText } from '../../../storage/value/convert.ts';
import type { Value } from '../../../storage/value/value.ts';
import { shown } from './result.ts';
import type { Sink } from './sink.ts';

const ASCII = { branch: '|--', last: '`--', trunk: '|  ' };
const DRAWN = { branch: '├─ ', last: '└─ ', trunk: '│  ' };

/** Draws the rows of EXPLAIN QUERY PLAN: an id, its parent's id, an unused column and a description. */
export function writePlanTree(plan: Iterable<readonly Value[]>, sink: Sink): void {
  const steps = [...plan];
  const { branch, last, trunk } = sink.isTerminal ? DRAWN : ASCII;
  const draw = (parent: Value, indent: string): void => {
    const children = steps.filter((step) => step[1] === parent && step[0] !== parent);
    for (const step of children) {
      const isLast = step === children.at(-1);
      sink.line(sink.paint('dim', indent + (isLast ? last : branch)) + shown(toText(step[3]), sink));
      draw(step[0], indent + (isLast ? '   ' : trunk));
    }
  };
  if (steps.length > 0) sink.line(sink.paint('bold', 'QUERY PLAN'));
  draw(0, '');
}
