import { commitAll } from '../../../src/storage/pager/commit-all.ts';
import { openFilePager } from '../../../src/storage/pager/open-pager.ts';
import { changeAtRandom, committedFills } from '../pager/page-model.ts';
import { Random } from './random.ts';
import type { Workload } from './simulator.ts';

/** Raw page changes in two files, with spills, savepoints, truncation and rollbacks. */
export function pageWorkload(seed: number): Workload {
  return {
    steps: 5,
    open(vfs, settings) {
      const pagers = ['/a.db', '/b.db'].map((path) => openFilePager(vfs, path, { readOnly: false, create: true }));
      for (const pager of pagers) {
        pager.setPageSize(512 << (seed % 2));
        Object.assign(pager.settings, settings, { cacheSize: 10 });
        if (settings) pager.setJournalMode(settings.journalMode);
      }
      // Without journal files, a commit to two files is not atomic.
      const mayWriteBoth = !['memory', 'off'].includes(settings?.journalMode);
      return {
        run(step) {
          const random = new Random(seed * 100 + step);
          const writers = mayWriteBoth && random.chance(0.4) ? pagers : [pagers[0]];
          try {
            for (const pager of writers) {
              pager.beginWrite();
              changeAtRandom(pager, new Array(pager.pageCount).fill(0), random.pick([3, 20, 90]), random);
            }
            if (random.chance(0.85)) commitAll(pagers);
          } finally {
            for (const pager of pagers) pager.endRead();
          }
        },
        state: () => JSON.stringify(pagers.map(committedFills)),
        close() {
          for (const pager of pagers) pager.close();
        },
      };
    },
  };
}
