import type { IOrAlt } from 'chevrotain';
import { foldCase } from '../../names.ts';
import * as T from '../lexer/tokens.ts';
import type { Name } from '../syntax/name.ts';
import type { FromItem, IndexHint, Join, JoinType, Select } from '../syntax/select.ts';
import { PLAIN_JOIN } from './expressions.ts';
import { WindowGrammar } from './windows.ts';

const MAX_FROM_TERMS = 200;
const JOIN_WORDS = new Set(['natural', 'left', 'right', 'full', 'outer', 'inner', 'cross']);

/** SQLite takes the words before JOIN in any order, so LEFT RIGHT means FULL. */
function joinTypeOf(words: readonly string[]): JoinType | undefined {
  if (!words.every((word) => JOIN_WORDS.has(word))) return undefined;
  const left = words.includes('left') || words.includes('full');
  const right = words.includes('right') || words.includes('full');
  if (left || right) {
    if (words.includes('inner') || words.includes('cross')) return undefined;
    if (left && right) return 'full';
    return left ? 'left' : 'right';
  }
  if (words.includes('outer')) return undefined;
  return words.includes('cross') ? 'cross' : 'inner';
}

/** Brackets around one item drop its own alias and index hint. */
function unbracket(item: FromItem, alias: Name | undefined, join: Join): FromItem {
  return item.kind === 'table' ? { ...item, alias, indexHint: undefined, join } : { ...item, alias, join };
}

/** Tables and joins. */
export abstract class FromGrammar extends WindowGrammar {
  /** The items read so far in the innermost FROM list, and the operator before the one being read. */
  private items: FromItem[] = [];
  private operator = PLAIN_JOIN;

  protected readonly fromItems = this.rule('From', (): FromItem[] => {
    const { items: outerItems, operator: outerOperator } = this;
    const items: FromItem[] = [];
    this.items = items;
    this.operator = PLAIN_JOIN;
    this.fromItem();
    this.MANY(this.joinedItem);
    if (items.length > MAX_FROM_TERMS) this.refuse(`too many FROM clause terms, max: ${MAX_FROM_TERMS}`, this.end);
    this.items = outerItems;
    this.operator = outerOperator;
    return items;
  });

  private readonly joinedItem = (): void => {
    this.operator = this.OR(this.joinOperators);
    this.fromItem();
  };

  private readonly joinOperators: IOrAlt<Join>[] = [
    { ALT: () => this.take(T.Comma) && PLAIN_JOIN },
    { ALT: () => this.take(T.JOIN) && PLAIN_JOIN },
    { ALT: () => this.spelledJoin() },
  ];

  private spelledJoin(): Join {
    const start = this.start;
    const written = [this.take(T.JoinWord).image];
    if (this.accept(T.AnyName)) written.push(this.previous.image);
    if (this.accept(T.AnyName)) written.push(this.previous.image);
    this.take(T.JOIN);
    const words = written.map(foldCase);
    const type = joinTypeOf(words);
    if (type === undefined) this.refuse(`unknown join type: ${written.join(' ')}`, start);
    return { type: type ?? 'inner', natural: words.includes('natural'), on: undefined, using: undefined };
  }

  private readonly fromItem = this.rule('FromItem', (): void => this.OR(this.fromItemForms));

  private readonly fromItemForms: IOrAlt<void>[] = [{ ALT: () => this.table() }, { ALT: () => this.bracketedItem() }];

  private table(): void {
    const { schema, name } = this.qualifiedName();
    const args = this.after(T.LeftBracket, this.tableArguments);
    const alias = this.alias();
    const indexHint = args ? undefined : this.indexHint();
    this.items.push({ kind: 'table', schema, name, args, alias, indexHint, join: this.join() });
  }

  protected indexHint(): IndexHint | undefined {
    return this.after(T.INDEXED, this.indexedBy) ?? this.after(T.NOT, this.notIndexed);
  }

  private readonly indexedBy = (): IndexHint => this.take(T.BY) && { kind: 'indexedBy', index: this.name() };

  private readonly notIndexed = (): IndexHint => this.take(T.INDEXED) && { kind: 'notIndexed' };

  private bracketedItem(): void {
    this.take(T.LeftBracket);
    this.enter();
    const content = this.closed(this.OR1(this.selectOrItems));
    this.leave();
    const alias = this.alias();
    const join = this.join();
    const { items } = this;
    if (!Array.isArray(content)) items.push({ kind: 'subquery', select: content, alias, join });
    else if (items.length === 0 && alias === undefined) items.push(...content);
    else if (content.length === 1) items.push(unbracket(content[0], alias, join));
    else items.push({ kind: 'nested', items: content, alias, join });
  }

  private readonly selectOrItems: IOrAlt<Select | FromItem[]>[] = [
    { ALT: () => this.select(), IGNORE_AMBIGUITIES: true },
    { ALT: this.fromItems },
  ];

  /** The item's operator, with the ON or USING that follows the item. */
  private join(): Join {
    const start = this.start;
    const on = this.after(T.ON, this.expression);
    const using = on ? undefined : this.after(T.USING, this.usingColumns);
    if (!on && !using) return this.operator;
    if (this.items.length === 0) this.refuse(`a JOIN clause is required before ${on ? 'ON' : 'USING'}`, start);
    return { type: this.operator.type, natural: this.operator.natural, on, using };
  }

  private readonly usingColumns = (): Name[] => this.take(T.LeftBracket) && this.closedNames();
}
