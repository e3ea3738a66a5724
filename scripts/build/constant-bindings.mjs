// V8 builds a `const` into optimised code, but loads and checks a `var` or an exported name at each use. A bundle from
// esbuild has only those, even for classes. Making them constants again takes a tenth off the time of a write.
import { parse } from 'acorn';
import { simple } from 'acorn-walk';

/** Every name that is assigned to, in any scope, or that one scope may declare twice. */
function changingNames(program) {
  const names = new Set();
  const addTargets = (target) => {
    simple(target, { VariablePattern: ({ name }) => names.add(name) }, undefined, undefined, 'Pattern');
  };
  const addLoopTargets = ({ left }) => left.type !== 'VariableDeclaration' && addTargets(left);
  const declared = new Set();
  simple(program, {
    AssignmentExpression: ({ left }) => addTargets(left),
    UpdateExpression: ({ argument }) => addTargets(argument),
    ForInStatement: addLoopTargets,
    ForOfStatement: addLoopTargets,
  });
  for (const { id } of program.body.flatMap((statement) => statement.declarations ?? [])) {
    (declared.has(id.name) ? names : declared).add(id.name);
  }
  return names;
}

export function withConstantBindings(code) {
  const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const changing = changingNames(program);
  const textOf = ({ start, end }) => code.slice(start, end);

  const declare = ({ declarations }) =>
    declarations.map((each) => {
      const isConstant = each.init !== null && each.id.type === 'Identifier' && !changing.has(each.id.name);
      return `${isConstant ? 'const' : 'var'} ${textOf(each)};`;
    });
  const imports = program.body.filter(({ type }) => type === 'ImportDeclaration');
  const imported = new Set(imports.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name)));
  const exportCopies = ({ specifiers }) =>
    specifiers.map((each) => {
      const { name } = each.local;
      if (changing.has(name) || imported.has(name)) return `export { ${textOf(each)} };`;
      const copy = `${name}$${textOf(each.exported)}`;
      return `const ${copy} = ${name}; export { ${copy} as ${textOf(each.exported)} };`;
    });

  let result = '';
  let copied = 0;
  for (const statement of program.body) {
    const isExportList = statement.type === 'ExportNamedDeclaration' && !statement.source && !statement.declaration;
    if (!isExportList && !(statement.type === 'VariableDeclaration' && statement.kind === 'var')) continue;
    result += code.slice(copied, statement.start) + (isExportList ? exportCopies : declare)(statement).join('\n');
    copied = statement.end;
  }
  return result + code.slice(copied);
}
