import type { IOrAlt } from 'chevrotain';
import * as T from '../lexer/tokens.ts';
import type { Expression, WindowReference } from '../syntax/expression.ts';
import type { Frame, FrameBound, NamedWindow, OrderingTerm, Window } from '../syntax/select.ts';
import { NONE } from './base.ts';
import { ExpressionGrammar } from './expressions.ts';

const CURRENT_ROW: FrameBound = { kind: 'current row' };

function endsBeforeItStarts({ start, end }: Frame): boolean {
  if (start.kind === 'current row') return end.kind === 'preceding';
  return start.kind === 'following' && (end.kind === 'preceding' || end.kind === 'current row');
}

/** ORDER BY and windows. */
export abstract class WindowGrammar extends ExpressionGrammar {
  private readonly orderingTerm = (): OrderingTerm => ({
    expression: this.expression(),
    descending: this.acceptOneOf(T.Direction) === 'desc',
    nulls: this.after(T.NULLS, () => this.takeOneOf(T.NullsPlace)),
  });

  private readonly orderingTerms = this.rule('OrderingTerms', (): OrderingTerm[] => this.list(this.orderingTerm));

  private readonly byTerms = (): OrderingTerm[] => this.take(T.BY) && this.orderingTerms();

  protected readonly orderBy = (): readonly OrderingTerm[] => this.after(T.ORDER, this.byTerms) ?? NONE;

  /** What follows GROUP or PARTITION. */
  protected readonly byExpressions = (): Expression[] => this.take(T.BY) && this.expressions();

  /** The columns of an index, a key or a conflict target. */
  protected keyTerms(): OrderingTerm[] {
    const terms = this.orderingTerms();
    this.ACTION(() => {
      const term = terms.find(({ nulls }) => nulls !== undefined);
      if (term) this.refuse(`unsupported use of NULLS ${term.nulls?.toUpperCase()}`, term.expression.start);
    });
    return terms;
  }

  protected readonly over = this.rule('Over', (): Window | WindowReference =>
    this.OR([{ ALT: this.window }, { ALT: (): WindowReference => ({ kind: 'windowReference', name: this.name() }) }]),
  );

  protected readonly namedWindows = (): NamedWindow[] =>
    this.list(() => ({ name: this.name(), window: this.take(T.AS) && this.window() }));

  private readonly window = this.rule('Window', (): Window => {
    this.take(T.LeftBracket);
    this.enter();
    const base = this.OPTION({ GATE: () => !this.next.is(T.PARTITION) && !this.next.is(T.FrameUnit), DEF: this.name });
    const partitionBy = this.after(T.PARTITION, this.byExpressions) ?? NONE;
    const orderBy = this.orderBy();
    const frame = this.closed(this.OPTION1(this.frame));
    this.leave();
    return { kind: 'window', base, partitionBy, orderBy, frame };
  });

  private readonly frame = this.rule('Frame', (): Frame => {
    const offset = this.start;
    const unit = this.takeOneOf(T.FrameUnit);
    let end = CURRENT_ROW;
    const start = this.OR([
      {
        ALT: () => {
          const first = this.take(T.BETWEEN) && this.frameBound('preceding');
          end = this.take(T.AND) && this.frameBound('following');
          return first;
        },
      },
      { ALT: () => this.frameBound('preceding') },
    ]);
    const frame = { unit, start, end, exclude: this.after(T.EXCLUDE, () => this.exclusion()) ?? 'no others' };
    if (endsBeforeItStarts(frame)) this.refuse('unsupported frame specification', offset);
    return frame;
  });

  /** A frame can be unbounded only on its own side. */
  private readonly frameBound = this.rule(
    'FrameBound',
    (side: 'preceding' | 'following'): FrameBound =>
      this.OR([
        {
          IGNORE_AMBIGUITIES: true,
          ALT: (): FrameBound => {
            this.take(T.UNBOUNDED);
            this.forbid(side === 'preceding' ? T.FOLLOWING : T.PRECEDING);
            return { kind: `unbounded ${this.takeOneOf(T.FrameSide)}` };
          },
        },
        { IGNORE_AMBIGUITIES: true, ALT: () => this.phrase(T.CURRENT, T.ROW) && CURRENT_ROW },
        { ALT: (): FrameBound => ({ offset: this.expression(), kind: this.takeOneOf(T.FrameSide) }) },
      ]),
  );

  private exclusion(): Frame['exclude'] {
    return this.OR1([
      { ALT: () => this.phrase(T.NO, T.OTHERS) && 'no others' },
      { ALT: () => this.phrase(T.CURRENT, T.ROW) && 'current row' },
      { ALT: () => this.phrase(T.GROUP) && 'group' },
      { ALT: () => this.phrase(T.TIES) && 'ties' },
    ] satisfies IOrAlt<Frame['exclude']>[]);
  }
}
