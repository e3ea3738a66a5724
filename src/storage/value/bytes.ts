// Byte arrays. Pages and scratch space all come from `allocateBytes`, so that hot code sees one kind of array.

/** Where the host has it, Node's Buffer decodes and encodes text faster than anything portable. */
export const HostBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;

/** Zeroed bytes with a buffer of their own. On a Buffer `slice` gives a view, so copy with `cloneBytes`. */
export function allocateBytes(size: number): Uint8Array {
  return HostBuffer ? HostBuffer.alloc(size) : new Uint8Array(size);
}

export const NO_BYTES = allocateBytes(0);

/** Below this many bytes, a loop is faster than making the view that `set` needs. */
const SHORT_COPY = 64;

/** Copies between two different arrays. */
export function copyBytes(source: Uint8Array, start: number, size: number, target: Uint8Array, at: number): void {
  if (size <= SHORT_COPY) for (let i = 0; i < size; i++) target[at + i] = source[start + i];
  else target.set(new Uint8Array(source.buffer, source.byteOffset + start, size), at);
}

/** Bytes that can also be read and written as words. */
export interface ViewedBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

export const MIN_WORD_COPY = 4;
/** Past this size, making the view that `set` needs costs less than a loop over words. */
const MAX_WORD_COPY = 256;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function copyViewed(source: ViewedBytes, start: number, size: number, target: ViewedBytes, at: number): void {
  if (size >= MIN_WORD_COPY && size <= MAX_WORD_COPY) copyWords(source.view, start, size, target.view, at);
  else copyBytes(source.bytes, start, size, target.bytes, at);
}

/** The last word may overlap the one before, so that nothing outside the range is touched. */
export function copyWords(source: DataView, start: number, size: number, target: DataView, at: number): void {
  const last = size - 4;
  for (let i = 0; i < last; i += 4) target.setInt32(at + i, source.getInt32(start + i, true), true);
  target.setInt32(at + last, source.getInt32(start + last, true), true);
}

/** A plain Uint8Array that owns its bytes, as a BLOB must. */
export function cloneBytes(source: Uint8Array, start: number, end: number): Uint8Array {
  const copy = new Uint8Array(end - start);
  copyBytes(source, start, end - start, copy, 0);
  return copy;
}
