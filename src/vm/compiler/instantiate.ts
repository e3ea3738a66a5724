// The one place where source text becomes a function.

/** A strict CSP reports every refusal, so one is enough. */
let isForbidden = false;

/** Runs `body` with the bindings as `k0`, `k1` and so on. Gives undefined where the host forbids it. */
export function instantiate<T>(body: string, bindings: readonly unknown[]): T | undefined {
  if (isForbidden) return undefined;
  const names = bindings.map((_, i) => `const k${i} = k[${i}];`).join(' ');
  let factory: (bindings: readonly unknown[]) => T;
  try {
    factory = new Function('k', `'use strict'; ${names}\n${body}`) as typeof factory;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) throw error;
    isForbidden = true;
    return undefined;
  }
  return factory(bindings);
}
