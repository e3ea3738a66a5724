export { SqliteError } from './error.ts';
