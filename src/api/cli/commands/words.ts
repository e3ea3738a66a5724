const ESCAPES = new Map([
  ['t', '\t'],
  ['n', '\n'],
  ['r', '\r'],
  ['"', '"'],
  ['\\', '\\'],
]);

/** Turns `\t`, `\n`, `\r`, `\"`, `\\` and octal codes into their characters. */
export function resolveEscapes(text: string): string {
  return text.replace(
    /\\([0-7]{3}|[tnr"\\])/g,
    (_, code: string) => ESCAPES.get(code) ?? String.fromCharCode(Number.parseInt(code, 8)),
  );
}

/** Splits a dot-command at its spaces. Only in double quotes is a backslash an escape, so Windows paths need none. */
export function splitWords(line: string): string[] {
  return Array.from(line.matchAll(/'([^']*)'|"((?:[^"\\]|\\.)*)"|(\S+)/g), ([, single, double, bare]) => {
    if (/^['"]/.test(bare ?? '')) throw new Error(`the quote before ${bare.slice(1) || 'the end'} is never closed`);
    return single ?? bare ?? resolveEscapes(double);
  });
}
