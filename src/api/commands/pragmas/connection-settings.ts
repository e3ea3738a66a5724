// Pragmas that set how a connection behaves.
import { sqlError } from '../../../error.ts';
import { sameName } from '../../../names.ts';
import { TEMP } from '../../../planner/catalog/stored-schema.ts';
import type { PlannerSettings } from '../../../planner/context.ts';
import { openMemoryPager, openTemporaryPager } from '../../../storage/pager/open-pager.ts';
import { Database } from '../../../vm/session/database.ts';
import type { CommandHost } from '../host.ts';
import {
  leadingInteger,
  type PragmaDefinition,
  type PragmaEntries,
  parseBoolean,
  parseChoice,
  parseInt32,
  setting,
} from './definition.ts';

type PlannerFlag = {
  [K in keyof PlannerSettings]: PlannerSettings[K] extends boolean ? K : never;
}[keyof PlannerSettings];

const TEMP_STORES = ['default', 'file', 'memory'];

function flag(
  get: (host: CommandHost) => boolean,
  set: (host: CommandHost, isOn: boolean, text: string) => void,
): PragmaDefinition {
  return setting({
    isSilentWhenSet: true,
    get: ({ host }) => Number(get(host)),
    set: ({ host }, value) => set(host, parseBoolean(value), value),
  });
}

function setPlannerFlag(host: CommandHost, name: PlannerFlag, isOn: boolean): void {
  if (host.settings[name] !== isOn) host.expirePrograms();
  host.settings[name] = isOn;
}

function plannerFlag(name: PlannerFlag): PragmaDefinition {
  return flag(
    (host) => host.settings[name],
    (host, isOn) => setPlannerFlag(host, name, isOn),
  );
}

/** A setting for something that this engine does in one way only. It reports that way. */
function fixed(value: number, isSilentWhenSet: boolean): PragmaDefinition {
  return setting({ isSilentWhenSet, get: () => value });
}

/** As in SQLite, a change of place drops every temp table. */
function setTempStore(host: CommandHost, store: number): void {
  const { session, preferences } = host;
  if (store === preferences.tempStore) return;
  const temp = session.databases[TEMP];
  if (temp.isOpen && (!session.transaction.isAutocommit || temp.state !== 'idle')) {
    throw sqlError('temporary storage cannot be changed from within a transaction');
  }
  temp.close();
  const isInMemory = TEMP_STORES[store] === 'memory';
  session.databases[TEMP] = new Database('temp', () =>
    isInMemory ? openMemoryPager() : openTemporaryPager(session.vfs),
  );
  preferences.tempStore = store;
  host.schemas.discard([]);
}

export const CONNECTION_PRAGMAS: PragmaEntries = [
  ['automatic_index', plannerFlag('automaticIndex')],
  ['count_changes', plannerFlag('countChanges')],
  ['full_column_names', plannerFlag('fullColumnNames')],
  ['ignore_check_constraints', plannerFlag('ignoreCheckConstraints')],
  ['legacy_alter_table', plannerFlag('legacyAlterTable')],
  ['recursive_triggers', plannerFlag('recursiveTriggers')],
  ['reverse_unordered_selects', plannerFlag('reverseUnorderedSelects')],
  ['short_column_names', plannerFlag('shortColumnNames')],
  ['trusted_schema', plannerFlag('trustedSchema')],
  [
    'foreign_keys',
    flag(
      (host) => host.settings.foreignKeys,
      // Inside a transaction it has no effect, as the count of broken keys would be wrong.
      (host, isOn) => host.session.transaction.isAutocommit && setPlannerFlag(host, 'foreignKeys', isOn),
    ),
  ],
  [
    'defer_foreign_keys',
    flag(
      (host) => host.session.transaction.defersForeignKeys,
      (host, isOn) => {
        const { transaction } = host.session;
        transaction.defersForeignKeys = isOn;
        // From now on programs are compiled to be right in either state, so the end of a transaction need not expire them.
        if (isOn) setPlannerFlag(host, 'deferForeignKeys', true);
        else transaction.deferredViolations = transaction.postponedViolations = 0;
      },
    ),
  ],
  [
    'writable_schema',
    flag(
      (host) => host.settings.writableSchema,
      (host, isOn, text) => {
        setPlannerFlag(host, 'writableSchema', isOn && !host.preferences.defensive);
        if (sameName(text, 'reset')) host.schemas.discard();
      },
    ),
  ],
  [
    'query_only',
    flag(
      (host) => host.session.queryOnly,
      (host, isOn) => {
        host.session.queryOnly = isOn;
      },
    ),
  ],
  [
    'case_sensitive_like',
    {
      columns: [],
      prepare: ({ host, value }) => ({
        run() {
          if (value === undefined) return;
          host.functions.setCaseSensitiveLike(parseBoolean(value));
          host.expirePrograms();
        },
      }),
    },
  ],
  [
    'busy_timeout',
    setting({
      columns: ['timeout'],
      get: ({ host }) => host.busyTimeout,
      set({ host }, value) {
        host.busyTimeout = Math.max(0, parseInt32(value));
      },
    }),
  ],
  [
    'analysis_limit',
    setting({
      get: ({ host }) => host.preferences.analysisLimit,
      set({ host }, value) {
        const limit = leadingInteger(value) ?? -1;
        if (limit >= 0) host.preferences.analysisLimit = limit & 0x7fffffff;
      },
    }),
  ],
  [
    'temp_store',
    setting({
      isSilentWhenSet: true,
      get: ({ host }) => host.preferences.tempStore,
      set: ({ host }, value) => setTempStore(host, parseChoice(value, TEMP_STORES)),
    }),
  ],
  ['cell_size_check', fixed(0, true)],
  ['checkpoint_fullfsync', fixed(0, true)],
  ['empty_result_callbacks', fixed(0, true)],
  ['fullfsync', fixed(0, true)],
  ['read_uncommitted', fixed(0, true)],
  ['hard_heap_limit', fixed(0, false)],
  ['soft_heap_limit', fixed(0, false)],
  ['mmap_size', fixed(0, false)],
  ['threads', fixed(0, false)],
  ['wal_autocheckpoint', fixed(0, false)],
];
