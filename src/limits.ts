/** The default of each run-time limit, which is also the most that it can be set to. */
export const DEFAULT_LIMITS = {
  /** Bytes in a string, blob or row. SQLite allows 10^9, but V8 cannot hold a string past 2^29 - 24 characters. */
  length: 500_000_000,
  sqlLength: 500_000_000,
  column: 2000,
  exprDepth: 1000,
  compoundSelect: 500,
  vdbeOp: 250_000_000,
  functionArg: 1000,
  attached: 10,
  likePatternLength: 50_000,
  variableNumber: 32_766,
  triggerDepth: 1000,
  workerThreads: 0,
} as const;

export type Limit = keyof typeof DEFAULT_LIMITS;
export type Limits = Record<Limit, number>;

/** Brackets and subqueries are parsed by recursion, so the JavaScript stack bounds how deep they can nest. */
export const MAX_NESTING = 200;

export const MAX_JOINED_TABLES = 64;
