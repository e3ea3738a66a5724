/**
 * Splits text into lines, without their LF or CRLF. A lone CR ends a line only in text that has no LF, as old Macs
 * saved it: elsewhere it may be data.
 */
export function* splitLines(pieces: Iterable<string>): Generator<string> {
  let rest = '';
  let hasLineFeeds = false;
  for (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    hasLineFeeds ||= lines.length > 0;
    for (const line of lines) yield line.endsWith('\r') ? line.slice(0, -1) : line;
  }
  if (!hasLineFeeds && /;\s*\r|^(?:--|\.).*\r/.test(rest)) yield* rest.split('\r');
  else if (rest !== '') yield rest;
}
