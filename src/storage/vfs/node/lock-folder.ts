// The folder NAME-lock beside a database holds the lock table, and one empty file for each connection that uses it:
//
//   table                  a slot for each connection: see lock-table.ts
//   SLOT.OWNER.NONCE       a claim on that slot
//   closing.OWNER.NONCE    its owner is about to delete the table, as it seems to be the last to leave
//
// Nothing here needs an atomic compare-and-swap. A claimant makes its file first and lists the folder second, so of two
// rivals at least one sees the other and backs off. No name is ever used twice, so anyone may delete the file of an
// owner that is dead, with no risk of deleting a newer claim.
import { closeSync, constants, mkdirSync, openSync, readdirSync, rmdirSync, type Stats, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isCertainlyDead, ownName } from './lock-owner.ts';
import { shareLikeDatabase } from './permissions.ts';
import { attempt, systemCode } from './system-error.ts';

const TABLE = 'table';
const CLOSING = 'closing';
const CLAIM_ATTEMPTS = 20;

export interface Claim {
  readonly file: string;
  /** A slot's number, or 'closing'. */
  readonly subject: string;
  readonly owner: string;
}

/** Whether the last connection to leave may just be removing the folder. Windows denies access while that goes on. */
function mayBeRemoving(error: unknown): boolean {
  return systemCode(error) === 'ENOENT' || (process.platform === 'win32' && systemCode(error) === 'EPERM');
}

export class LockFolder {
  readonly path: string;
  readonly tablePath: string;

  constructor(path: string) {
    this.path = path;
    this.tablePath = join(path, TABLE);
  }

  /** Claims a free slot and opens the table. Undefined if rivals kept getting in the way. */
  enter(database: Stats): { claim: Claim; fd: number } | undefined {
    for (let i = 0; i < CLAIM_ATTEMPTS; i++) {
      let claim: Claim | undefined;
      try {
        claim = this.claim(String(this.create(database) ? 0 : this.freeSlot(i)));
        if (claim !== undefined) return { claim, fd: this.openTable(database) };
      } catch (error) {
        if (claim !== undefined) this.release(claim);
        if (!mayBeRemoving(error) || i === CLAIM_ATTEMPTS - 1) throw error;
      }
    }
    return undefined;
  }

  /** Gives up a slot, and removes the folder if nobody else is in it. */
  leave(claim: Claim): void {
    this.release(claim);
    attempt(() => {
      if (this.liveClaims().length > 0) return;
      const closing = this.announce(CLOSING);
      const alone = attempt(() => this.claims().every(({ subject }) => subject === CLOSING));
      if (alone) attempt(() => unlinkSync(this.tablePath));
      this.release(closing);
      rmdirSync(this.path);
    });
  }

  /** Undefined if somebody else has, or wants, the slot. */
  claim(slot: string): Claim | undefined {
    const mine = this.announce(slot);
    let won = false;
    try {
      won = !this.liveClaims((subject) => subject === slot || subject === CLOSING).some(
        ({ file }) => file !== mine.file,
      );
      return won ? mine : undefined;
    } finally {
      if (!won) this.release(mine);
    }
  }

  release({ file }: Claim): void {
    attempt(() => unlinkSync(join(this.path, file)));
  }

  /** The claims on the chosen subjects, after deleting those of dead owners. */
  liveClaims(chosen: (subject: string) => boolean = () => true): Claim[] {
    return this.claims().filter((claim) => {
      if (!chosen(claim.subject)) return false;
      if (claim.owner === ownName() || !isCertainlyDead(claim.owner, this.path)) return true;
      this.release(claim);
      return false;
    });
  }

  private claims(): Claim[] {
    return readdirSync(this.path).flatMap((file) => {
      const match = /^(\d+|closing)\.([\w-]+)\.\w+$/.exec(file);
      return match === null ? [] : [{ file, subject: match[1], owner: match[2] }];
    });
  }

  private announce(subject: string): Claim {
    const owner = ownName();
    const file = `${subject}.${owner}.${Math.floor(Math.random() * 2 ** 52).toString(36)}`;
    closeSync(openSync(join(this.path, file), 'wx'));
    return { file, subject, owner };
  }

  /** Each collision widens the choice, so that rivals part. */
  private freeSlot(collisions: number): number {
    const taken = new Set(this.liveClaims().map(({ subject }) => Number(subject)));
    let slot = Math.floor(Math.random() * (collisions + 1));
    while (taken.has(slot)) slot++;
    return slot;
  }

  /** Returns false if the folder was there already. */
  private create(database: Stats): boolean {
    try {
      mkdirSync(this.path);
    } catch (error) {
      if (systemCode(error) === 'EEXIST') return false;
      throw error;
    }
    shareLikeDatabase(this.path, database, true);
    return true;
  }

  private openTable(database: Stats): number {
    const flags = constants.O_RDWR | (constants.O_NOFOLLOW ?? 0);
    try {
      const fd = openSync(this.tablePath, flags | constants.O_CREAT | constants.O_EXCL);
      shareLikeDatabase(this.tablePath, database, false);
      return fd;
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
      return openSync(this.tablePath, flags);
    }
  }
}
