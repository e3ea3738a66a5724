// Where the runtime has no `Symbol.dispose`, this supplies the symbol that compilers lower `using` to.
// Import it before declaring a class that has the method.
if (Symbol.dispose === undefined) Reflect.defineProperty(Symbol, 'dispose', { value: Symbol.for('Symbol.dispose') });

export {};
