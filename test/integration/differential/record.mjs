// Plays a file of calls against one driver, and prints what each gave or threw as JSON.
// Usage: node record.mjs CALLS_FILE MODULE
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Spells a value so that its type and prototype show, the same on every release of Node. */
function spell(value) {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  const kind = Object.getPrototypeOf(value)?.constructor.name ?? 'bare';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `${kind}[${Array.from(value, spell).join(', ')}]`;
  const entries = Object.entries(value).map(([key, field]) => `${key}: ${spell(field)}`);
  if (!(value instanceof Error)) return `${kind}{${entries.join(', ')}}`;
  return `${value.name}(${[value.message, value.code, value.errcode, value.errstr].filter(Boolean).join(' | ')})`;
}

/** Gives the error instead of throwing it, so that one call can look at several. */
function attempt(call) {
  try {
    return call();
  } catch (error) {
    return error;
  }
}

const [file, specifier] = process.argv.slice(2);
const { calls, openSample } = await import(pathToFileURL(resolve(file)));
const driver = createRequire(join(process.cwd(), 'index.js'))(specifier);
const outcomes = [];
for (const call of calls) {
  const folder = mkdtempSync(join(tmpdir(), 'differential-'));
  let outcome;
  try {
    outcome = spell(await call({ driver, db: openSample(driver), path: join(folder, 'test.db'), attempt }));
  } catch (error) {
    outcome = `throws ${spell(error)}`;
  }
  const source = String(call).replace(/^.*?=>\s*/s, '');
  outcomes.push({ call: source.replace(/\s+/g, ' '), outcome: outcome.replaceAll(folder, 'FOLDER') });
  rmSync(folder, { recursive: true });
}
console.log(JSON.stringify(outcomes));
