// Starting Python with schemec in it.
//
// package.json keeps Pyodide at 0.27, which is Python 3.12. In those with 3.13 and 3.14, freeing a list of a few
// thousand pairs overflows JavaScript's stack, and that is fatal.

import { instance } from "./graphviz.js";
import { loadPyodide } from "./pyodide/pyodide.mjs";

const SIGALRM = 14;
const TICK = 10; // milliseconds

/** Python keeps reading this for the number of a signal to raise. So it can serve as the timer of the watchdog. */
function timer() {
  let next = 0;
  return {
    get 0() {
      if (Date.now() < next) return 0;
      next = Date.now() + TICK;
      return SIGALRM;
    },
    set 0(cleared) {},
  };
}

/** `archives` are promises of the bytes of wheels and the like. The result has `pyodide` and schemec's `handler`. */
export async function startPython(archives) {
  const [pyodide, graphviz, ...unpacked] = await Promise.all([loadPyodide(), instance(), ...archives]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const bytes of unpacked) pyodide.unpackArchive(new Uint8Array(bytes), "zip", { extractDir });
  const draw = (dot, engine) => graphviz.renderString(dot, { engine, format: "json0" });
  pyodide.pyimport("toolchain.reports.pictures.layout").use_graphviz(draw);
  pyodide.pyimport("runtime.machine.watchdog").use_host_timer(SIGALRM);
  pyodide.setInterruptBuffer(timer());
  return { pyodide, handler: pyodide.pyimport("toolchain.interactive.playground.handler") };
}
