// Serves a folder's static files on the loopback address, for the playground and the browser tests.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.css', 'text/css'],
  ['.js', 'text/javascript'],
  ['.mjs', 'text/javascript'],
]);

/** Resolves to the server's address and a way to stop it. Only the file types above are served. */
export async function serve(folder, { port = 0, headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    const path = normalize(new URL(request.url, 'http://127.0.0.1').pathname.replace(/\/$/, '/index.html'));
    const type = TYPES.get(extname(path));
    const body = type && (await readFile(join(folder, path)).catch(() => undefined));
    if (body) response.writeHead(200, { 'content-type': type, ...headers }).end(body);
    else response.writeHead(404).end();
  });
  await new Promise((resolve, reject) => server.on('error', reject).listen(port, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}
