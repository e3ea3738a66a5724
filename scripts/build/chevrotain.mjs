// Chevrotain 11 builds its parser class by adding about 190 methods to a prototype one at a time, which takes V8
// quadratic time: 11 ms of every start. This gives the class the same methods through one ready-made parent.
const APPLY_MIXINS = `
  export function applyMixins(derived, bases) {
    const members = Object.create(null);
    for (const base of bases) Object.defineProperties(members, Object.getOwnPropertyDescriptors(base.prototype));
    Object.setPrototypeOf(derived.prototype, Object.setPrototypeOf(members, Object.prototype));
  }
`;

export const quickChevrotain = {
  name: 'quick-chevrotain',
  setup(build) {
    build.onLoad({ filter: /chevrotain.*apply_mixins\.js$/ }, () => ({ contents: APPLY_MIXINS }));
  },
};
