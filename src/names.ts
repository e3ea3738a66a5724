// The rules for SQL names, which every layer shares.

const NON_ASCII = /[^\0-\x7f]/;

/** SQL names ignore case for ASCII letters only. Two names are the same where this gives the same string. */
export function foldCase(text: string): string {
  let at = 0;
  while (at < text.length && foldCode(text.charCodeAt(at)) === text.charCodeAt(at)) at++;
  if (at === text.length) return text;
  return NON_ASCII.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

function foldCode(code: number): number {
  return code >= 0x41 && code <= 0x5a ? code | 0x20 : code;
}

export function sameName(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (foldCode(a.charCodeAt(i)) !== foldCode(b.charCodeAt(i))) return false;
  return true;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A hint that names the candidate nearest to a misspelt name, if any is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = foldCase(name);
  let nearest: string | undefined;
  let bound = Math.min(3, Math.ceil(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bound || candidate.length > 100) continue;
    const distance = editDistance(wanted, foldCase(candidate));
    if (distance < bound && distance > 0) [nearest, bound] = [candidate, distance];
  }
  return nearest === undefined ? undefined : `did you mean ${quoteName(nearest)}?`;
}

/** Counts insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}
