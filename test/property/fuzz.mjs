// Runs the property tests on fresh seeds until one fails or the time is up.
//
//   npm run fuzz -- MINUTES [PATH...]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';

const [minutes = '1', ...paths] = process.argv.slice(2);
if (!(Number(minutes) > 0)) {
  console.error('usage: npm run fuzz -- MINUTES [PATH...]');
  process.exit(2);
}

const root = new URL('../../', import.meta.url);
const vitest = fileURLToPath(new URL('node_modules/vitest/vitest.mjs', root));
const files = paths.length > 0 ? paths : ['test/property'];
const scale = process.env.FUZZ_SCALE ?? '5';
const deadline = Date.now() + Number(minutes) * 60_000;

let rounds = 0;
do {
  const seed = String(randomInt(2 ** 31));
  const { status, stdout, stderr } = spawnSync(process.execPath, [vitest, 'run', '--testTimeout=0', ...files], {
    cwd: root,
    env: { ...process.env, FUZZ_SEED: seed, FUZZ_SCALE: scale },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) {
    console.error(
      `${stdout}${stderr}\nTo replay: FUZZ_SEED=${seed} FUZZ_SCALE=${scale} npx vitest run --testTimeout=0 ${files.join(' ')}`,
    );
    process.exit(1);
  }
  console.log(`round ${++rounds}, seed ${seed}: no difference`);
} while (Date.now() < deadline);
