// A piece of work: a program with its settings. It is kept in the browser, and a link can carry it.

import configuration from "./configuration.js";

const MOST_KEPT = 30;
const LONGEST_LINK_TEXT = 4_000_000;
const LINK = /#program=([\w-]*)/;

// A site shares its storage with the rest of its host. The path of `schemec play` is new each time.
const PREFIX = `schemec:${configuration.host === "server" ? "" : new URL(".", location).pathname}:`;

const textOr = (value, otherwise = "") => (typeof value === "string" ? value : otherwise);
const wholeOr = (value, otherwise = 0) => (Number.isSafeInteger(value) ? value : otherwise);
export const uniqueName = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

export function setupFrom(given) {
  const setup = { heap: textOr(given?.heap, "200"), machine: textOr(given?.machine) };
  for (const [name, values] of Object.entries(configuration.choices)) setup[name] = textOr(given?.[name], values[0]);
  setup.inputs = Object.fromEntries(Object.entries(given?.inputs ?? {}).map(([name, text]) => [name, textOr(text)]));
  return setup;
}

/** What a link or a request has of some work. Whatever is missing or of the wrong type gets its default. */
export function contentOf(given) {
  const setups = (Array.isArray(given.setups) && given.setups.length ? given.setups : [{}]).slice(0, 2).map(setupFrom);
  return {
    name: textOr(given.name).slice(0, 100) || "program.scm",
    text: textOr(given.text).replace(/\r\n?/g, "\n"),
    expression: textOr(given.expression),
    stdin: textOr(given.stdin),
    seed: wholeOr(given.seed),
    setups,
    shown: setups.length === 1 ? 0 : [0, 1].includes(given.shown) ? given.shown : -1, // -1 is side by side
    step: wholeOr(given.step),
  };
}

/** New work. It is not `edited` until its text is changed, and until then it is not worth keeping. */
export const workFrom = (given) => ({ ...contentOf(given), id: uniqueName(), edited: false });

// Storage. A browser may refuse it, or have it full.

export function recalled(key, storage = "localStorage") {
  try {
    return JSON.parse(window[storage].getItem(PREFIX + key));
  } catch {
    return null;
  }
}

/** Store a value, and say whether that could be done. */
export function remember(key, value, storage = "localStorage") {
  try {
    window[storage].setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

const restored = (stored) => stored && { ...stored, ...contentOf(stored) };

/** All the work that has been kept, starting with the latest. */
export const keptWork = () => (Array.isArray(recalled("works")) ? recalled("works") : []).filter(Boolean).map(restored);

/** The work of this tab before it was reloaded. Another tab may have gone on with it since. */
export const workOfThisTab = () => restored(recalled("work", "sessionStorage"));

export function keep(work) {
  const others = keptWork().filter((each) => each.id !== work.id && each.edited);
  const isInTab = remember("work", work, "sessionStorage");
  return remember("works", [{ ...work, time: Date.now() }, ...others].slice(0, MOST_KEPT)) || isInTab;
}

// Links. The work is compressed JSON after the #, which a browser never sends to a server.

export async function linkTo(work) {
  const packed = new Blob([JSON.stringify(contentOf(work))]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const code = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return new URL(`#program=${code.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`, location).href;
}

export const isLink = (text) => /^\s*https?:\S*\s*$/.test(text) && LINK.test(text);

/** The work in a link. It throws if the link is damaged. */
export async function workInLink(link) {
  const code = link.match(LINK)[1].replaceAll("-", "+").replaceAll("_", "/");
  const packed = new Blob([Uint8Array.from(atob(code), (each) => each.charCodeAt(0))]).stream();
  const reader = packed
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let json = "";
  for (let chunk; !(chunk = await reader.read()).done;) {
    if ((json += chunk.value).length > LONGEST_LINK_TEXT) throw new RangeError("the link holds too much");
  }
  return workFrom(JSON.parse(json));
}
