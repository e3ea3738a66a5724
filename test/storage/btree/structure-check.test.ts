import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Btree } from '../../../src/storage/btree/btree.ts';
import { openMemoryPager } from '../../../src/storage/pager/open-pager.ts';
import { Oracle } from '../../support/oracle.ts';
import { damage, damaged, soundImage } from './damaged-files.ts';

/** The structural part of SQLite's report, which is all in its first row. */
function sqliteErrors(image) {
  const oracle = new Oracle(image);
  const statement = oracle.db.prepare('PRAGMA integrity_check');
  try {
    const report = statement.step() && statement.get(0);
    return report.startsWith('*** in database') ? report.split('\n').slice(1) : [];
  } catch {
    // The structure passed, and then a row could not be read.
    return [];
  } finally {
    statement.finalize();
    oracle.close();
  }
}

/** SQLite often names the last cell that it looked at, where we name the one at fault. */
const firstFault = (errors) => errors[0]?.replace(/ (cell \d+|right child):/, ':');

test.each(['NONE', 'INCREMENTAL'])('with auto_vacuum %s, damage is reported in the words of SQLite', (autoVacuum) => {
  const image = soundImage(autoVacuum);
  const [t, i, w] = autoVacuum === 'NONE' ? [2, 3, 4] : [3, 4, 5];
  let damagedCount = 0;
  const property = fc.property(damage(image, 1), (edits) => {
    const btree = new Btree(openMemoryPager(damaged(image, edits)));
    btree.beginRead();
    const { errors } = btree.checkStructure([w, t, i, 1], 100);
    expect(firstFault(errors)).toBe(firstFault(sqliteErrors(damaged(image, edits))));
    damagedCount += Math.sign(errors.length);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(damagedCount).toBeGreaterThan(150);
});
