// The host that runs programs for the static site: Python in a web worker. server_host.js has the same `run`.
//
// A busy worker hears no messages, and memory can be shared with it only if the site sends special headers. So each
// request comes with a blob's URL, which the worker keeps fetching. To cancel the request, the URL is revoked.

const TIME_TO_CANCEL = 4000; // milliseconds. A worker that has not stopped by then is stuck in one operation
const TIME_OF_SILENCE = 90_000; // longer than all the limits on one part of an answer

let worker = null;
let isReady = false;
let running = null; // the job that the worker has
let waiting = null; // the one that it gets next
let timer = null;

function start() {
  isReady = false;
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }) => listeners[data.type](data);
  worker.onerror = listeners.unavailable;
}

function stop() {
  worker.terminate();
  worker = null;
}

function allow(time) {
  clearTimeout(timer);
  timer = setTimeout(listeners.lost, time);
}

function advance() {
  if (!worker) start();
  if (!isReady || running || !waiting) return;
  [running, waiting] = [waiting, null];
  running.wanted = URL.createObjectURL(new Blob());
  worker.postMessage({ request: JSON.stringify(running.request), wanted: running.wanted });
  allow(TIME_OF_SILENCE);
}

const listeners = {
  ready() {
    isReady = true;
    waiting?.onPart({ part: "started" });
    advance();
  },
  part({ line }) {
    if (running.isCancelled) return;
    allow(TIME_OF_SILENCE);
    running.onPart(JSON.parse(line));
  },
  done() {
    clearTimeout(timer);
    URL.revokeObjectURL(running.wanted);
    running.resolve();
    running = null;
    advance();
  },
  lost() {
    if (!running.isCancelled) running.onPart({ part: "lost" });
    stop();
    listeners.done();
  },
  unavailable() {
    if (running) return listeners.lost();
    stop();
    waiting?.reject(new Error("Python could not be loaded. Check the connection, and press Run again."));
    waiting = null;
  },
};

/** Cancel any earlier request, and call `onPart` with each part of the answer to this one. It throws if it cannot. */
export function run(request, onPart) {
  return new Promise((resolve, reject) => {
    waiting?.resolve();
    waiting = { request, onPart, resolve, reject };
    if (running && !running.isCancelled) {
      running.isCancelled = true;
      URL.revokeObjectURL(running.wanted);
      allow(TIME_TO_CANCEL);
    }
    advance();
    if (!isReady) onPart({ part: "starting" });
  });
}
