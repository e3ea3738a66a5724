import type { Shell } from '../shell.ts';

export type ScriptReader = (name: string, chunks: Iterable<Buffer>, encoding: string | undefined) => void;

export interface Invocation {
  readonly shell: Shell;
  readonly args: readonly string[];
  /** Each option that was given, by its name without dashes, with its value or ''. */
  readonly options: ReadonlyMap<string, string>;
  readonly readScript: ScriptReader;
}

export interface Command {
  /** Without the dot. The first is the one that help shows. */
  readonly names: readonly string[];
  /** The arguments, with those that may be left out in [brackets]. It also gives their least and greatest number. */
  readonly usage: string;
  readonly summary: string;
  /** Each option, with a name for its value if it takes one, and what it does. */
  readonly options?: readonly (readonly [usage: string, summary: string])[];
  run(invocation: Invocation): void;
}

export function toSwitch(text: string): boolean {
  if (/^(?:on|yes|true|1)$/i.test(text)) return true;
  if (/^(?:off|no|false|0)$/i.test(text)) return false;
  throw new Error(`expected on or off, not "${text}"`);
}

export function toWholeNumber(text: string, what: string): number {
  if (!/^-?\d{1,9}$/.test(text)) throw new Error(`${what} must be a whole number, not "${text}"`);
  return Number(text);
}
