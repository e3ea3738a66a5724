/** The class, but with `call` deciding what a call without `new` does. */
export function callable<T extends new (...args: never[]) => object>(type: T, call: (args: unknown[]) => unknown): T {
  const proxy = new Proxy(type, { apply: (_type, _this, args) => call(args) });
  Object.defineProperty(type.prototype, 'constructor', { value: proxy });
  return proxy;
}

/** Makes getters of an object's class look like its own fields, which is how native objects show theirs. */
export function exposeGetters(instance: object, prototype: object, names: readonly string[]): void {
  for (const name of names) {
    Object.defineProperty(instance, name, { ...Object.getOwnPropertyDescriptor(prototype, name), enumerable: true });
  }
}
