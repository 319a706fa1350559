// What the editor knows of Scheme and register code: tokens, matching brackets and indentation.
//
// It has to answer at each keystroke, so it does not ask the real reader. The indentation is that of the REPL's
// nesting.py, with a rule for controllers added.

import configuration from "./configuration.js";

const BODY_KEYWORDS = new Set(configuration.bodyKeywords);
const INSTRUCTIONS = new Set(configuration.instructions);
const OTHER_KEYWORDS = new Set("if cond else and or set! quote quasiquote delay cons-stream".split(" "));
const TOKEN = new RegExp(
  Object.entries({
    comment: /;.*/,
    blockComment: /#\|/,
    open: /[([]|#(?:[uU]8)?\(/,
    close: /[)\]]/,
    prefix: /['`]|,@?|#;|#\d+=/,
    string: /"(?:[^"\\]|\\[^])*(?:"|\\?$)/,
    character: /#\\(?:\w[^\s()[\]"'`,;|]*|[^])/,
    atom: /(?:[^\s()[\]"'`,;|]|\|(?:[^|\\]|\\[^])*(?:\||\\?$))+/,
  })
    .map(([kind, pattern]) => `(?<${kind}>${pattern.source})`)
    .join("|"),
  "g",
);
const KINDS = ["atom", "open", "close", "comment", "prefix", "string", "character", "blockComment"];

const hasBody = (word) => BODY_KEYWORDS.has(word) || word.startsWith("define");

function blockCommentEnd(text, position) {
  const marks = /#\||\|#/g;
  marks.lastIndex = position;
  for (let depth = 1, mark; (mark = marks.exec(text));) {
    depth += mark[0] === "#|" ? 1 : -1;
    if (!depth) return marks.lastIndex;
  }
  return text.length;
}

/**
 * The tokens of a text, which may be unfinished. Each has its `kind`, `start`, `end` and `word`, and the `list` that it
 * is in. An opening bracket stands for its list, and has the first token of each of its `items`. Brackets that match
 * are each other's `partner`.
 */
export function tokensOf(text) {
  const top = { items: [], isTop: true };
  const tokens = [];
  let [list, prefix] = [top, ""];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const kind = KINDS.find((each) => match.groups[each] !== undefined);
    if (kind === "blockComment") TOKEN.lastIndex = blockCommentEnd(text, TOKEN.lastIndex);
    const token = { kind, start: match.index, end: TOKEN.lastIndex, word: match[0], list };
    tokens.push(token);
    if (kind === "comment" || kind === "blockComment") continue;
    if (kind !== "close" && !prefix) list.items.push(token);
    if (kind === "open") {
      list = Object.assign(token, { items: [], isData: prefix === "'" || token.word.length > 1 || list.isData });
    } else if (kind === "close" && !list.isTop) {
      [token.partner, list.partner] = [list, token];
      list = token.list = list.list;
    }
    prefix = kind === "prefix" ? token.word : "";
  }
  return tokens;
}

const isInstruction = (token) =>
  token.kind === "open" && INSTRUCTIONS.has(token.items[0]?.word) && token.items.length > 1 && isOperand(token);

/** Whether the operands are an instruction's, so that a procedure called `test` is not taken for one. */
function isOperand({ items: [head, ...operands] }) {
  if (["save", "restore"].includes(head.word)) return operands.length === 1 && operands[0].kind === "atom";
  return operands.some((each) => ["op", "reg", "label", "const"].includes(each.items?.[0]?.word));
}

const isController = (list) => (list.isController ??= list.items.some(isInstruction));

/** The class that colours a token. */
export function styleOf(token) {
  const { kind, word, list } = token;
  if (kind === "comment" || kind === "blockComment") return "comment";
  if (kind === "string" || kind === "character") return "literal";
  if (kind === "close" && !token.partner) return "stray";
  if (kind !== "atom") return "bracket";
  if (/^([-+]?\.?\d|#)/.test(word)) return "literal";
  const [head, second] = list.isTop ? [] : list.items;
  if (token === head && isInstruction(list)) return ["save", "restore"].includes(word) ? "stacking" : "keyword";
  if (token === head && (hasBody(word) || OTHER_KEYWORDS.has(word)) && !list.isData) return "keyword";
  if (token === head && !list.list.isTop && isInstruction(list.list)) return "bracket";
  if (token === second && (head.word === "reg" || isInstruction(list))) return "register";
  const definition = token === head ? list.list : list;
  const isDefined = definition.items[0]?.word.startsWith("define") && [token, list].includes(definition.items[1]);
  return isDefined || isController(list) ? "defined" : "";
}

/** The bracket that touches a position, and its partner. A closing one before the position comes first. */
export function bracketsAt(tokens, position) {
  const bracket =
    tokens.find((each) => each.kind === "close" && each.end === position) ??
    tokens.find((each) => each.kind === "open" && each.start === position);
  return bracket?.partner ? [bracket, bracket.partner] : [];
}

function columnOf(text, position) {
  const before = text.slice(position ? text.lastIndexOf("\n", position - 1) + 1 : 0, position);
  return [...before].reduce((column, each) => (each === "\t" ? column + 8 - (column % 8) : column + 1), 0);
}

/** In a controller, a label goes under the last label, and an instruction under the last instruction. */
function controllerIndentation(text, list, earlier, isLabel) {
  const leading = earlier.filter((each) => !text.slice(text.lastIndexOf("\n", each.start) + 1, each.start).trim());
  const first = list.isData ? earlier.slice(0, 1) : [];
  const columnOfLast = (holds) => {
    const found = [...first, ...leading].findLast(holds);
    return found && columnOf(text, found.start);
  };
  const margin = list.isTop ? 0 : columnOf(text, list.end);
  const label = columnOfLast((each) => each.kind === "atom");
  const instruction = columnOfLast(isInstruction);
  if (isLabel) return label ?? Math.max(margin, (instruction ?? 0) - 2);
  return instruction ?? (label ?? margin) + 2;
}

/** The column at which to indent the line that starts at a position, or null if that is in a string or a comment. */
export function indentationAt(text, position) {
  const tokens = tokensOf(text);
  const last = tokens.findLast((each) => each.start < position);
  if (!last) return 0;
  if (last.end >= position) return null;
  const list = last.kind === "open" ? last : last.list;
  const earlier = list.items.filter((each) => each.start < position);
  const own = list.items[earlier.length];
  const first = own && !text.slice(position, own.start).includes("\n") ? own : null;
  const follows = earlier.at(-1) && (earlier.at(-1).kind === "atom" || isInstruction(earlier.at(-1)));
  const isCode = isController(list) || (list.isTop && earlier.length === 1 && earlier[0].kind === "atom");
  if (isCode && follows && (!first || first.kind === "atom" || isInstruction(first))) {
    return controllerIndentation(text, list, earlier, first?.kind === "atom");
  }
  if (list.isTop) return first && isInstruction(first) ? 2 : 0;
  const [head, operand] = earlier;
  if (!head) return columnOf(text, list.end);
  if (head.kind === "atom" && !list.isData) {
    if (hasBody(head.word)) return columnOf(text, list.start) + 2;
    if (operand) return columnOf(text, operand.start);
  }
  return columnOf(text, head.start);
}

/** Whether a label ends at a position. */
export const isAfterLabel = (tokens, position) =>
  tokens.some(({ kind, end, list }) => end === position && kind === "atom" && isController(list));

/** A text with the lines that start from `start` to `end` indented. Blank lines among others are left empty. */
export function indented(text, start, end) {
  const isOneLine = !text.slice(start, end).includes("\n");
  for (let at = start; at <= end; at = text.indexOf("\n", at) + 1 || Infinity) {
    const [line, spaces] = text.slice(at).match(/^([ \t]*).*/);
    const column = line === spaces && !isOneLine ? spaces.length : indentationAt(text, at);
    if (column === null) continue;
    text = text.slice(0, at) + " ".repeat(column) + text.slice(at + spaces.length);
    end += column - spaces.length;
  }
  return text;
}
