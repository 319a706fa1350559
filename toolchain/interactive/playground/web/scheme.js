// What the editor knows of Scheme and register code: tokens, their colours, and matching brackets.
//
// It has to answer at each keystroke, and for unfinished text, so it does not ask the real reader.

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

export const hasBody = (word) => BODY_KEYWORDS.has(word) || word.startsWith("define");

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

export const isInstruction = (token) =>
  token.kind === "open" && INSTRUCTIONS.has(token.items[0]?.word) && token.items.length > 1 && isOperand(token);

/** Whether the operands are an instruction's, so that a procedure called `test` is not taken for one. */
function isOperand({ items: [head, ...operands] }) {
  if (["save", "restore"].includes(head.word)) return operands.length === 1 && operands[0].kind === "atom";
  return operands.some((each) => ["op", "reg", "label", "const"].includes(each.items?.[0]?.word));
}

export const isController = (list) => (list.isController ??= list.items.some(isInstruction));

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

/** Whether a label ends at a position. */
export const isAfterLabel = (tokens, position) =>
  tokens.some(({ kind, end, list }) => end === position && kind === "atom" && isController(list));
