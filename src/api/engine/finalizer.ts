/** Calls `release` after an object has been collected. Undefined on hosts, such as older workerd, that never tell. */
export function finalizer<T>(release: (held: T) => void): FinalizationRegistry<T> | undefined {
  return typeof FinalizationRegistry === 'function' ? new FinalizationRegistry(release) : undefined;
}
