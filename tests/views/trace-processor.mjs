// Runs Perfetto's trace processor, as built for the Perfetto UI, outside a browser.
// Usage: node trace-processor.mjs UI_FOLDER < requests > replies, both as a TraceProcessorRpcStream.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";

const folder = process.argv[2];

/** @typedef {{onmessage?: (event: {data: unknown}) => void, [name: string]: unknown}} Endpoint */

/** @type {Endpoint} */
const port = { postMessage: (/** @type {Uint8Array} */ reply) => process.stdout.write(reply) };

/** @type {Endpoint} As much of a web worker as the engine uses. */
const worker = {
  WorkerGlobalScope: class {},
  location: { href: "file:///" },
  XMLHttpRequest: class {
    /** @type {Uint8Array | undefined} */
    response;
    /** @param {string} _method @param {string} file */
    open(_method, file) {
      this.response = readFileSync(join(folder, file));
    }
    send() {}
  },
  console: new console.Console(process.stderr),
  crypto,
  performance,
  setTimeout,
  TextDecoder,
  Uint8Array,
  URL,
};
worker.self = worker;
runInNewContext(readFileSync(join(folder, "engine_bundle.js"), "utf8"), worker);
worker.onmessage?.({ data: port });

// The engine starts in a promise.
setTimeout(() => port.onmessage?.({ data: readFileSync(0) }));
