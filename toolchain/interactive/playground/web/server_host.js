// The host that runs programs for `schemec play`: its server. pyodide_host.js has the same `run`.

import { uniqueName } from "./work.js";

const page = uniqueName();
let number = 0;
let running = null;

async function post(name, body) {
  const response = await fetch(name, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Ask the server about the followed file. */
export const ask = async (name, body) => (await post(name, body)).json();

/** Cancel any earlier request, and call `onPart` with each part of the answer to this one. It throws if it cannot. */
export async function run(request, onPart) {
  const own = (running = {});
  try {
    const response = await post("run", { page, number: ++number, request });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk, unfinished = ""; !(chunk = await reader.read()).done;) {
      const lines = chunk.value.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop();
      if (own === running) lines.forEach((line) => onPart(JSON.parse(line)));
    }
  } catch (cause) {
    throw new Error("schemec play cannot be reached. Start it again, and open the address that it prints.", { cause });
  }
}
