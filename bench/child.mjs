// What has to be measured in a process of its own. Usage: node child.mjs start|memory ENGINE [FILE MEGABYTES]
import { existsSync, readFileSync, statSync } from 'node:fs';
import { allRows, ENGINES } from './engines.mjs';

const NOTE_REPEATS = 12;
const ROWS_PER_MEGABYTE = 4100;

/** On Linux, `maxRSS` starts from the size of the parent process, so the kernel's own figure is read there. */
function peakKib() {
  const status = '/proc/self/status';
  if (!existsSync(status)) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1]);
}

const [task, name, path, megabytes] = process.argv.slice(2);
const open = await ENGINES.find((engine) => engine.name === name).load();
const db = open(path);

if (task === 'start') {
  db.exec("CREATE TABLE notes(id INTEGER PRIMARY KEY, body TEXT); INSERT INTO notes(body) VALUES ('hello')");
  console.log(JSON.stringify(allRows(db, 'SELECT body FROM notes WHERE id = 1')));
} else {
  const { sizedSteps } = await import('./workloads/scaling.mjs');
  const steps = [];
  for (const step of sizedSteps(Number(megabytes) * ROWS_PER_MEGABYTE, NOTE_REPEATS)) {
    const { before, run } = step.setUp(db);
    before?.();
    const start = performance.now();
    run();
    const seconds = (performance.now() - start) / 1000;
    const peakMb = (peakKib() * 1024) / 1e6;
    steps.push({ name: step.name, seconds, peakMb, fileMb: statSync(path).size / 1e6 });
  }
  console.log(JSON.stringify(steps));
}
db.close();
