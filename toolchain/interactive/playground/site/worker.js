// The web worker that answers the page's requests. web/pyodide_host.js is the other end.

import archives from "./archives.js";
import { startPython } from "./python.js";

const INTERVAL = 100; // milliseconds between looks at whether a request is still wanted

async function download(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name}: ${response.statusText}`);
  return response.arrayBuffer();
}

/** A function that says whether the page has revoked a blob's URL. It needs no turn of the event loop. */
function cancellation(url) {
  let [isCancelled, next] = [false, performance.now() + INTERVAL];
  return () => {
    if (isCancelled || performance.now() < next) return isCancelled;
    try {
      const request = new XMLHttpRequest();
      request.open("GET", url, false);
      request.send();
    } catch {
      isCancelled = true;
    }
    next = performance.now() + INTERVAL;
    return isCancelled;
  };
}

try {
  const { handler } = await startPython(archives.map(download));
  onmessage = ({ data: { request, wanted } }) => {
    try {
      handler.answer(request, (line) => postMessage({ type: "part", line }), cancellation(wanted));
      postMessage({ type: "done" });
    } catch (error) {
      console.error(error); // Python may not have survived it
      postMessage({ type: "lost" });
    }
  };
  postMessage({ type: "ready" });
} catch (error) {
  console.error(error);
  postMessage({ type: "unavailable" });
}
