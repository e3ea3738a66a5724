// `npm run playground`: puts the playground and the browser build in dist/playground/, a folder that any static host
// can serve, and serves it here.
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { serve } from './serve.mjs';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
cpSync(path('examples/playground'), path('dist/playground'), { recursive: true });
cpSync(path('dist/browser'), path('dist/playground/slight-ts'), { recursive: true });

const { url } = await serve(path('dist/playground'));
console.log(`The playground is at ${url}/ (Ctrl-C stops it).`);
