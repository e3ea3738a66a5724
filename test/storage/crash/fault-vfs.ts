// A disk that can lose power and fail. It remembers which writes were synced, so at any moment it can show what a crash
// might leave behind.
import { SqliteError } from '../../../src/error.ts';
import { LocalDatabaseFile } from '../../../src/storage/vfs/local-database-file.ts';
import { MemoryFile } from '../../../src/storage/vfs/memory-file.ts';
import type { Random } from './random.ts';

const SECTOR = 512;

/**
 * What happens to the writes that were not synced.
 * - 'kill': only the program dies, and all of them land.
 * - 'ordered': a file keeps its writes up to some point, the last of them torn.
 * - 'chaotic': each sector of each write lands, is lost or turns to garbage, on its own.
 */
export type CrashModel = 'kill' | 'ordered' | 'chaotic';
export type Fault = 'full' | 'io' | 'short';
export type DiskImage = Map<string, Uint8Array>;

export function contentOf(file): Uint8Array {
  const bytes = new Uint8Array(file.size());
  file.read(bytes, 0);
  return bytes;
}

function fileOf(bytes: Uint8Array): MemoryFile {
  const file = new MemoryFile();
  file.write(bytes, 0);
  return file;
}

class FaultFile {
  disk: FaultVfs;
  path: string;
  now: MemoryFile;
  synced: Uint8Array;
  unsynced = [];

  constructor(disk: FaultVfs, path: string, bytes: Uint8Array = new Uint8Array(0)) {
    this.disk = disk;
    this.path = path;
    this.now = fileOf(bytes);
    this.synced = bytes;
  }

  read(target, position) {
    this.disk.call('read', this.path, 'SQLITE_IOERR_READ');
    return this.now.read(target, position);
  }

  write(source, position) {
    const land = (bytes) => {
      this.now.write(bytes, position);
      this.unsynced.push({ position, bytes: new Uint8Array(bytes) });
    };
    this.disk.call('write', this.path, 'SQLITE_IOERR_WRITE', () => land(source.subarray(0, source.length >> 1)));
    land(source);
  }

  truncate(size) {
    this.disk.call('truncate', this.path, 'SQLITE_IOERR_TRUNCATE');
    this.now.truncate(size);
    this.unsynced.push({ size });
  }

  size() {
    this.disk.call('size', this.path, 'SQLITE_IOERR_FSTAT');
    return this.now.size();
  }

  sync() {
    this.disk.call('sync', this.path, 'SQLITE_IOERR_FSYNC');
    if (this.disk.ignoresSync(this.path)) return;
    this.synced = contentOf(this.now);
    this.unsynced = [];
  }

  close() {}

  afterCrash(model: CrashModel, random: Random): Uint8Array {
    if (model === 'kill' || this.unsynced.length === 0) return contentOf(this.now);
    const file = fileOf(this.synced);
    const kept = model === 'ordered' ? random.below(this.unsynced.length + 1) : this.unsynced.length;
    const survival = random.pick([0.1, 0.5, 0.9, 1]);
    for (const [i, { size, position, bytes }] of this.unsynced.slice(0, kept).entries()) {
      if (size !== undefined) {
        if (model === 'ordered' || random.chance(survival)) file.truncate(size);
        continue;
      }
      const sectors = splitIntoSectors(position, bytes);
      if (model === 'ordered' && i === kept - 1) sectors.length = random.below(sectors.length + 1);
      for (const sector of sectors) {
        if (model === 'ordered' || random.chance(survival)) file.write(sector.bytes, sector.position);
        else if (random.chance(0.3)) file.write(random.bytes(sector.bytes.length), sector.position);
      }
    }
    return contentOf(file);
  }
}

function splitIntoSectors(position: number, bytes: Uint8Array) {
  const sectors = [];
  for (let done = 0; done < bytes.length; ) {
    const end = done + SECTOR - ((position + done) % SECTOR);
    sectors.push({ position: position + done, bytes: bytes.subarray(done, end) });
    done = end;
  }
  return sectors;
}

export class FaultVfs {
  calls = 0;
  /** Runs before each call. It may return a fault for that call. */
  onCall: (kind: string, path: string) => Fault | void = () => {};
  /** For showing that the tests notice a missing sync. */
  ignoresSync = (_path: string) => false;
  /** Whether a deletion needs a sync of the folder to survive a crash. A creation always does. */
  forgetsDeletes = false;
  files = new Map<string, FaultFile>();
  /** For each name whose entry is not synced, every file (or none) that it has named since the last sync. */
  unsyncedNames = new Map<string, (FaultFile | undefined)[]>();

  constructor(image: DiskImage = new Map()) {
    for (const [path, bytes] of image) this.files.set(path, new FaultFile(this, path, bytes));
  }

  call(kind: string, path: string, code, partly?: () => void) {
    this.calls++;
    const fault = this.onCall(kind, path);
    if (!fault) return;
    if (fault === 'short') partly?.();
    throw new SqliteError(fault !== 'io' && kind === 'write' ? 'SQLITE_FULL' : code);
  }

  crash(model: CrashModel, random?: Random): DiskImage {
    const files = new Map(this.files);
    if (model !== 'kill') for (const [path, history] of this.unsyncedNames) files.set(path, random.pick(history));
    return new Map([...files].filter(([, file]) => file).map(([path, file]) => [path, file.afterCrash(model, random)]));
  }

  openDatabase(path, { readOnly, create }) {
    if (!create && !this.files.has(path)) throw new SqliteError('SQLITE_CANTOPEN');
    return new LocalDatabaseFile(this.openOrCreate(path), path, readOnly);
  }

  openExisting(path) {
    this.call('open', path, 'SQLITE_CANTOPEN');
    return this.files.get(path);
  }

  openOrCreate(path) {
    this.call('create', path, 'SQLITE_CANTOPEN');
    if (!this.files.has(path)) this.rename(path, new FaultFile(this, path));
    return this.files.get(path);
  }

  openTemporary() {
    this.call('create', 'temporary', 'SQLITE_CANTOPEN');
    return new FaultFile(this, 'temporary');
  }

  exists(path) {
    this.call('exists', path, 'SQLITE_IOERR_ACCESS');
    return this.files.has(path);
  }

  delete(path) {
    this.call('delete', path, 'SQLITE_IOERR_DELETE');
    if (!this.files.has(path)) return false;
    this.rename(path, undefined);
    if (!this.forgetsDeletes) this.unsyncedNames.delete(path);
    return true;
  }

  syncDirectory(path) {
    this.call('syncDirectory', path, 'SQLITE_IOERR_DIR_FSYNC');
    this.unsyncedNames.clear();
  }

  sleep() {
    return false;
  }

  rename(path, file) {
    this.unsyncedNames.set(path, [...(this.unsyncedNames.get(path) ?? [this.files.get(path)]), file]);
    if (file) this.files.set(path, file);
    else this.files.delete(path);
  }
}
