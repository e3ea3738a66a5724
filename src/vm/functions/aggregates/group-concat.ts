// group_concat and string_agg.
import type { Value } from '../../../storage/value/value.ts';
import { textArgument } from '../declare.ts';
import type { Accumulator, CallSite } from '../definition.ts';
import { checkedText, checkLength } from '../length-limit.ts';
import { Queue } from './queue.ts';

/** V8 holds a joined string as a tree of its parts, which every collection traces, until a read makes it flat. */
const PIECE_LENGTH = 512;

function flattened(text: string): string {
  return text[0] + text.slice(1);
}

/** Texts joined by separators, from which the oldest can be taken out again. */
export class JoinedText {
  private readonly site: CallSite;
  /** Where each item after the first starts, counted from the start of all that was ever added. */
  private readonly starts: Queue<number> | undefined;
  private droppedLength = 0;
  /** The text is this and then `piece`. Null where there are no items. */
  private head: string | null = null;
  private piece = '';

  constructor(site: CallSite, isSliding: boolean) {
    this.site = site;
    this.starts = isSliding ? new Queue() : undefined;
  }

  get text(): string | null {
    return this.head === null ? null : this.head + this.piece;
  }

  append(separator: string, item: string): void {
    if (this.head === null) {
      this.head = item;
      return;
    }
    const start = this.head.length + this.piece.length + separator.length;
    checkLength(this.site.environment, start + item.length);
    this.starts?.push(this.droppedLength + start);
    this.piece += separator + item;
    if (this.piece.length < PIECE_LENGTH) return;
    this.head += flattened(this.piece);
    this.piece = '';
  }

  dropFirst(): void {
    const { text, starts } = this;
    this.piece = '';
    if (text === null || starts === undefined || starts.size === 0) {
      this.head = null;
      return;
    }
    const start = starts.first();
    starts.dropFirst();
    this.head = text.slice(start - this.droppedLength);
    this.droppedLength = start;
  }
}

export class GroupConcat implements Accumulator<Value> {
  private readonly site: CallSite;
  private readonly joined: JoinedText;

  constructor(site: CallSite, isSliding: boolean) {
    this.site = site;
    this.joined = new JoinedText(site, isSliding);
  }

  step(value: Value, separator: Value = ','): void {
    if (value !== null) this.joined.append(textArgument(this.site, separator), textArgument(this.site, value));
  }

  inverse(value: Value): void {
    if (value !== null) this.joined.dropFirst();
  }

  value(): Value {
    const { text } = this.joined;
    return text === null ? null : checkedText(this.site.environment, text);
  }

  finalize(): Value {
    return this.value();
  }
}
