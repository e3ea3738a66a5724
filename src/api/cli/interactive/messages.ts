// What passes between the thread at the keyboard and the worker that holds the database.
import type { Arguments } from '../arguments.ts';

export interface WorkerSetup {
  readonly args: Arguments;
  readonly signals: Int32Array;
}

export type Request =
  | { readonly kind: 'line'; readonly text: string }
  /** Drops the unfinished statement. */
  | { readonly kind: 'cancel' }
  /** `statement` is all the text of the statement so far, for the tables and aliases in it. */
  | { readonly kind: 'complete'; readonly before: string; readonly statement: string }
  | { readonly kind: 'close' };

export type Completions = [candidates: string[], typed: string];

export type Reply =
  | { readonly kind: 'ready'; readonly isMidStatement: boolean }
  | { readonly kind: 'completions'; readonly completions: Completions }
  | { readonly kind: 'closed'; readonly status: number };
