// group_concat and string_agg.
import type { Value } from '../../../storage/value/value.ts';
import { textArgument } from '../declare.ts';
import type { Accumulator, CallSite } from '../definition.ts';
import { checkedText, checkLength } from '../length-limit.ts';
import { Queue } from './queue.ts';

/** Texts joined by separators, from which the oldest can be taken out again. */
export class JoinedText {
  private readonly site: CallSite;
  /** Where each item after the first starts, counted from the start of all that was ever added. */
  private readonly starts: Queue<number> | undefined;
  private droppedLength = 0;
  /** Null where there are no items. */
  text: string | null = null;

  constructor(site: CallSite, isSliding: boolean) {
    this.site = site;
    this.starts = isSliding ? new Queue() : undefined;
  }

  append(separator: string, item: string): void {
    if (this.text === null) {
      this.text = item;
      return;
    }
    const start = this.text.length + separator.length;
    checkLength(this.site.environment, start + item.length);
    this.starts?.push(this.droppedLength + start);
    this.text += separator + item;
  }

  dropFirst(): void {
    if (this.text === null || this.starts === undefined || this.starts.size === 0) {
      this.text = null;
      return;
    }
    const start = this.starts.first();
    this.starts.dropFirst();
    this.text = this.text.slice(start - this.droppedLength);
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
