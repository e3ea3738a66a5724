// The page's side of the worker.

/** Keeps the bytes of the last commit, so that a query can be stopped by replacing the worker. */
export class Database {
  bytes = new Uint8Array(0);
  #worker;
  #waiting = [];

  constructor() {
    this.#start();
  }

  async open(bytes) {
    const reply = await this.#ask('open', bytes);
    if (reply.tables !== undefined) this.bytes = bytes;
    return reply;
  }

  async run(script) {
    const reply = await this.#ask('run', script);
    this.bytes = reply.committed ?? this.bytes;
    return reply;
  }

  stop() {
    this.#worker.terminate();
    const stopped = this.#waiting.splice(0);
    this.#start();
    for (const resolve of stopped) resolve({ wasStopped: true });
  }

  #start() {
    this.#worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    this.#worker.onmessage = ({ data }) => this.#waiting.shift()(data);
    this.#worker.onerror = ({ message = 'the worker did not load' }) => {
      const error = { message, hint: 'Serve this page with: npm run playground' };
      for (const resolve of this.#waiting.splice(0)) resolve({ error });
    };
    this.#ask('open', this.bytes);
  }

  #ask(request, argument) {
    this.#worker.postMessage({ request, argument });
    return new Promise((resolve) => this.#waiting.push(resolve));
  }
}
