// Extensions are JavaScript functions that take the connection.
import { sqlError } from '../../error.ts';
import { toText } from '../../storage/value/convert.ts';
import { scalar } from '../../vm/functions/declare.ts';
import type { ScalarFunction } from '../../vm/functions/definition.ts';
import { currentPlatform } from '../engine/platform.ts';
import { misuse, refusePromise, requireCallback, requireString } from '../misuse.ts';
import { messageOf } from '../values/to-value.ts';
import { guarded } from './callback-error.ts';

const NATIVE_LIBRARY = /\.(so(\.\d+)*|dylib|dll|node)$/i;

export class ExtensionLoader {
  /** Whether an extension may be named by its path. */
  acceptsPaths = false;
  private readonly connection: object;

  /** `connection` is what each extension is given. */
  constructor(connection: object) {
    this.connection = connection;
  }

  load(extension: unknown, entryPoint: string | undefined): void {
    if (entryPoint !== undefined) requireString(entryPoint, 'an entry point');
    if (typeof extension !== 'string' && entryPoint !== undefined) throw misuse('only a path takes an entry point');
    const install = typeof extension === 'string' ? this.find(extension, entryPoint) : extension;
    requireCallback(install, 'an extension');
    refusePromise(guarded(install as (connection: object) => unknown)(this.connection), 'an extension');
  }

  /** SQL's `load_extension(path)` and `load_extension(path, entryPoint)`. */
  sqlFunction(): ScalarFunction {
    return scalar(
      'load_extension',
      [1, 2],
      (_site, path, entryPoint = null) => {
        this.requireEnabled();
        if (path !== null) this.load(toText(path), entryPoint === null ? undefined : toText(entryPoint));
        return null;
      },
      { deterministic: false, directOnly: true, innocuous: false, isBuiltin: false },
    );
  }

  private find(path: string, entryPoint: string | undefined): unknown {
    if (NATIVE_LIBRARY.test(path)) {
      throw sqlError(`cannot load the native extension ${path}`, {
        hint: 'slight-ts runs no native code: write the extension in JavaScript, as a function that takes the connection',
      });
    }
    this.requireEnabled();
    const exported = loadModule(path);
    const install =
      entryPoint === undefined && typeof exported === 'function' ? exported : Object(exported)[entryPoint ?? 'default'];
    if (typeof install === 'function') return install;
    throw sqlError(`no entry point [${entryPoint ?? 'default'}] in ${path}`, {
      hint: 'the module must export a function that takes the connection',
    });
  }

  private requireEnabled(): void {
    if (!this.acceptsPaths)
      throw sqlError('not authorized', { hint: 'loading an extension by its path must be enabled first' });
  }
}

function loadModule(path: string): unknown {
  try {
    return currentPlatform().loadModule(path);
  } catch (cause) {
    throw sqlError(`cannot load the extension ${path}: ${messageOf(cause).split('\n', 1)[0]}`, {
      cause,
      hint: 'an extension is a JavaScript module, not a native library; importing it and passing its function always works',
    });
  }
}
