// Byte arrays. Pages and scratch space all come from `allocateBytes`, so that hot code sees one kind of array.

/** Where the host has it, Node's Buffer decodes and encodes text faster than anything portable. */
export const HostBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;

/** Zeroed bytes with a buffer of their own. On a Buffer `slice` gives a view, so copy with `cloneBytes`. */
export function allocateBytes(size: number): Uint8Array {
  return HostBuffer ? HostBuffer.alloc(size) : new Uint8Array(size);
}

/** Below this many bytes, a loop is faster than making the view that `set` needs. */
const SHORT_COPY = 64;

/** Copies between two different arrays. */
export function copyBytes(source: Uint8Array, start: number, size: number, target: Uint8Array, at: number): void {
  if (size <= SHORT_COPY) for (let i = 0; i < size; i++) target[at + i] = source[start + i];
  else target.set(new Uint8Array(source.buffer, source.byteOffset + start, size), at);
}

/** A plain Uint8Array that owns its bytes, as a BLOB must. */
export function cloneBytes(source: Uint8Array, start: number, end: number): Uint8Array {
  const copy = new Uint8Array(end - start);
  copyBytes(source, start, end - start, copy, 0);
  return copy;
}
