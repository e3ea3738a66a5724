import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/** SLIGHT_HISTORY names another file, or with no value turns the file off. */
function historyPath(): string {
  return process.env.SLIGHT_HISTORY ?? join(homedir(), '.slight_history');
}

/** Newest first, as readline wants it. A file that cannot be read or written only costs the history. */
export function loadHistory(): string[] {
  try {
    const lines = readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean);
    const kept = lines.slice(-HISTORY_SIZE);
    if (lines.length > 2 * HISTORY_SIZE) writeFileSync(historyPath(), `${kept.join('\n')}\n`);
    return kept.reverse();
  } catch {
    return [];
  }
}

/** Appends, so that two shells at once both keep their lines. Only its owner may read the file. */
export function saveHistory(entries: readonly string[]): void {
  try {
    appendFileSync(historyPath(), entries.map((entry) => `${entry}\n`).join(''), { mode: 0o600 });
  } catch {}
}

/** A statement typed on several lines comes back as one, unless a comment or a string depends on the breaks. */
export function historyEntries(lines: readonly string[]): string[] {
  const typed = lines.filter((line) => line.trim() !== '');
  const needsBreak = (line: string): boolean =>
    line.includes('--') || /['"]/.test(line.replace(/'[^']*'|"[^"]*"/g, ''));
  return typed.length < 2 || typed.some(needsBreak) ? typed : [typed.map((line) => line.trim()).join(' ')];
}
