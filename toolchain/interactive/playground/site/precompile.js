// `node precompile.js WHEEL...`, in the site's folder: write bytecode.zip, which bytecode.py makes under Pyodide.

import { readFile, writeFile } from "node:fs/promises";
import { startPython } from "./python.js";

// Node would show the line that threw, which is all of Pyodide.
process.on("uncaughtException", ({ message }) => {
  console.error(message);
  process.exit(1);
});

const { pyodide } = await startPython(process.argv.slice(2).map((name) => readFile(name)));
await writeFile("bytecode.zip", pyodide.pyimport("toolchain.interactive.playground.site.bytecode").archive().toJs());
