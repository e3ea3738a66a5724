// Runs the main job on the file that the last argument names, and both adapters on what it leaves.
import process from 'node:process';
import * as slight from 'slight-ts';
import Database from 'slight-ts/better-sqlite3';
import { DatabaseSync } from 'slight-ts/node-sqlite';
import { mainJob } from './main-job.mjs';

const path = process.argv.at(-1);
const outcome = mainJob(slight, path);
const shops = [Database, DatabaseSync].map(
  (Driver) => new Driver(path).prepare('SELECT count(*) AS n FROM shop').get().n,
);
console.log(JSON.stringify({ ...outcome, shops }));
