/** `Symbol.dispose`, or the symbol that compilers lower `using` to where the runtime has none. */
export const dispose: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

// TypeScript's own lowering of `using` looks nowhere else.
if (Symbol.dispose === undefined) Reflect.defineProperty(Symbol, 'dispose', { value: dispose });
