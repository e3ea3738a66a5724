// The entry point for Node, Bun and Deno: the public API, with files.
import './api/node/platform.ts';

/** better-sqlite3's `Database`. It is here too so that this package can be installed under that one's name. */
export { default } from './api/node/better-sqlite3.ts';
export * from './browser.ts';
