// Trims Chevrotain 11, which cannot be tree-shaken, to what the parser uses at run time.
import { readFileSync } from 'node:fs';

// It builds its parser class by adding about 190 methods to a prototype one at a time, which takes V8 quadratic time:
// 11 ms of every start. This gives the class the same methods through one ready-made parent.
const APPLY_MIXINS = `
  export function applyMixins(derived, bases) {
    const members = Object.create(null);
    for (const base of bases) Object.defineProperties(members, Object.getOwnPropertyDescriptors(base.prototype));
    Object.setPrototypeOf(derived.prototype, Object.setPrototypeOf(members, Object.prototype));
  }
`;

// We have a lexer of our own. Its token types need only this constant.
const LEXER = 'export const Lexer = { NA: /NOT_APPLICABLE/ }, LexerDefinitionErrorType = {};';

// The grammar is analysed in a test, from the whole library, and builds no concrete syntax tree.
const UNUSED = /chevrotain.*[\\/](checks|interpreter|follow|gast_resolver_public|cst_visitor)\.js$/;

function withoutCode(path) {
  const names = readFileSync(path, 'utf8').match(/(?<=^export (function|class|const) )\w+/gm);
  return names
    .map((name) => `export function ${name}() { throw new Error('${name} is not in the bundle'); }`)
    .join('\n');
}

export const quickChevrotain = {
  name: 'quick-chevrotain',
  setup(build) {
    build.onLoad({ filter: /chevrotain.*apply_mixins\.js$/ }, () => ({ contents: APPLY_MIXINS }));
    build.onLoad({ filter: /chevrotain.*lexer_public\.js$/ }, () => ({ contents: LEXER }));
    build.onLoad({ filter: UNUSED }, ({ path }) => ({ contents: withoutCode(path) }));
  },
};
