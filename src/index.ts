// The entry point for Node, Bun and Deno: the public API, with files.
import './api/node/platform.ts';

export * from './browser.ts';
