// Builds the page's elements. Whatever comes from a database goes in as a text node, never as HTML.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function tableList(tables, onChoose) {
  if (tables.length === 0) return [element('li', {}, element('small', {}, 'None yet'))];
  return tables.map(({ name, type, columns }) => {
    const button = element('button', { className: 'table-name', onclick: () => onChoose(name) }, name);
    const summary = element('summary', {}, button, element('small', {}, type === 'view' ? 'view' : ''));
    const lines = columns.map((column) =>
      element('li', { className: 'column' }, column.name, element('small', {}, column.type)),
    );
    return element('li', {}, element('details', { open: tables.length <= 4 }, summary, element('ul', {}, ...lines)));
  });
}

export function resultTable({ columns, rows }) {
  const heads = columns.map((name, i) =>
    element('th', { className: rows[0]?.[i].type.replace(/null|blob/, '') ?? '' }, name),
  );
  const cell = ({ type, text }) => element('td', { className: type, title: text }, text);
  const body = rows.map((row) => element('tr', {}, ...row.map(cell)));
  return element('table', {}, element('thead', {}, element('tr', {}, ...heads)), element('tbody', {}, ...body));
}

export function planTree(steps, parent = 0) {
  const items = steps
    .filter((step) => step.parent === parent)
    .map((step) => element('li', {}, step.detail, planTree(steps, step.id)));
  return element('ul', {}, ...items);
}

export function errorLines({ message, hint }) {
  return [element('strong', {}, message), element('p', {}, hint ?? '')];
}
