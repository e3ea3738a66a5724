// Callbacks that watch a connection, made safe for the engine to call.
import type { TraceEvent } from '../connection-types.ts';
import type { Engine } from '../engine/engine.ts';
import type { PreparedStatement, Tracer } from '../engine/prepared-statement.ts';
import { misuse, requireCallback, requireOneOf } from '../misuse.ts';
import { StatementHandle } from '../statements/statement.ts';
import { CallbackError } from './callback-error.ts';

const EVENT_TYPES = ['statement', 'row', 'profile', 'close'] as const;

/** While the hook runs, the connection cannot be closed; what it throws fails the statement. Null gives undefined. */
export function hook<Args extends unknown[], Result>(
  engine: Engine,
  callback: ((...args: Args) => Result) | null,
  what: string,
): ((...args: Args) => Result) | undefined {
  engine.requireOpen();
  if (callback === null) return undefined;
  requireCallback(callback, what);
  return (...args) => {
    engine.hookDepth++;
    try {
      return callback(...args);
    } catch (error) {
      throw new CallbackError(error);
    } finally {
      engine.hookDepth--;
    }
  };
}

/** The commit has begun, so the hook may only read: otherwise COMMIT could report work that it did not keep. */
export function commitHook(engine: Engine, callback: (() => boolean | void) | null): (() => boolean) | undefined {
  const ask = hook(engine, callback, 'a commit hook');
  if (ask === undefined) return undefined;
  const { session } = engine;
  return () => {
    const { queryOnly } = session;
    session.queryOnly = engine.isInCommitHook = true;
    try {
      return ask() === true;
    } finally {
      session.queryOnly = queryOnly;
      engine.isInCommitHook = false;
    }
  };
}

interface ConnectionTracer extends Tracer {
  readonly closed: (() => void) | undefined;
}

/** The listener does not hear of the statements that it runs itself, which would never end. */
export function tracerFor(
  listener: (event: TraceEvent) => void,
  types: readonly TraceEvent['type'][] = EVENT_TYPES,
): ConnectionTracer {
  if (!Array.isArray(types)) throw misuse('the types of event to trace must be an array');
  for (const type of types) requireOneOf(type, EVENT_TYPES, 'a type of event');
  let isListening = false;
  const emit = (event: TraceEvent): void => {
    if (isListening) return;
    isListening = true;
    try {
      listener(event);
    } finally {
      isListening = false;
    }
  };
  const when = <T>(type: TraceEvent['type'], handler: T) => (types.includes(type) ? handler : undefined);
  const handle = (prepared: PreparedStatement) =>
    prepared.owner instanceof StatementHandle ? prepared.owner : new StatementHandle(prepared);
  return {
    started: when('statement', (prepared: PreparedStatement) =>
      emit({ type: 'statement', statement: handle(prepared) }),
    ),
    gaveRow: when('row', (prepared: PreparedStatement) => emit({ type: 'row', statement: handle(prepared) })),
    ended: when('profile', (prepared: PreparedStatement, durationNs: number) =>
      emit({ type: 'profile', statement: handle(prepared), durationNs }),
    ),
    closed: when('close', () => emit({ type: 'close' })),
  };
}
