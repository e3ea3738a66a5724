import { Btree } from '../../storage/btree/btree.ts';
import { HeaderField } from '../../storage/format/header.ts';
import type { Pager } from '../../storage/pager/pager.ts';

/** One of a connection's databases: main, temp or an attached one. */
export class Database {
  readonly name: string;
  private opened: Btree | undefined = undefined;
  private readonly openPager: () => Pager;

  /** Given a function, it opens on first use, as temp does. */
  constructor(name: string, pager: Pager | (() => Pager)) {
    this.name = name;
    this.openPager = typeof pager === 'function' ? pager : () => pager;
    if (typeof pager !== 'function') this.opened = new Btree(pager);
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  get btree(): Btree {
    this.opened ??= new Btree(this.openPager());
    return this.opened;
  }

  get pager(): Pager {
    return this.btree.pager;
  }

  get state(): Pager['state'] {
    return this.opened === undefined ? 'idle' : this.opened.pager.state;
  }

  /** Needs a transaction. */
  get schemaCookie(): number {
    return this.btree.getMeta(HeaderField.schemaCookie);
  }

  close(): void {
    this.opened?.pager.close();
    this.opened = undefined;
  }
}
