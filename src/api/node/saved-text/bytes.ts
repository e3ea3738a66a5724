import { closeSync, openSync, readSync } from 'node:fs';

const CHUNK_SIZE = 1 << 16;

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Repeats a read or a write on a descriptor that another program has made non-blocking, until it is ready. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) === 'EOF') return 0;
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function* descriptorChunks(descriptor: number): Generator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
    const size = whenReady(() => readSync(descriptor, chunk));
    if (size === 0) return;
    yield chunk.subarray(0, size);
  }
}

const REASONS = new Map([
  ['ENOENT', 'no such file or folder'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission denied'],
]);

export function cannotOpen(path: string, cause: unknown): Error {
  const reason = REASONS.get(errorCode(cause) ?? '') ?? (cause instanceof Error ? cause.message : String(cause));
  return new Error(`cannot open "${path}": ${reason}`, { cause });
}

/** Opens the file at the first chunk, and closes it however the reading ends. */
export function* fileChunks(path: string): Generator<Buffer> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    yield* descriptorChunks(descriptor);
  } catch (error) {
    throw cannotOpen(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
