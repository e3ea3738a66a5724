import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { NodeVfs } from '../../storage/vfs/node/node-vfs.ts';
import { setPlatform } from '../engine/platform.ts';

setPlatform({
  files: new NodeVfs(),
  loadModule(path) {
    const absolute = resolve(path);
    return createRequire(absolute)(absolute);
  },
});
