// Giving each node of a scene its place.
//
// As in the book, a frame is stretched over all that points at it, so those arrows go straight up. Each variable that
// holds a pointer is directly above its object, so that arrow goes straight down. What hangs from a frame is in
// columns. If they do not fit in one row, the frame goes on down the left side and has another bar for each row.
//
// A block is something that has been measured: it has a `width`, a `height`, and `put(x, y)`, which places it.
// All sizes are multiples of GRID, along whose lines the other arrows are routed.

/* exported GRID, Placement, shortened */

const GRID = 6;

const shortened = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}\u2026` : text);

class Placement {
  static CHARACTER = 7.25; // the width of one in the monospaced type, and
  static SMALL_CHARACTER = 6.35; // in a procedure's code
  static LINE = 18;
  static BOX = 24; // the height of a pair, and the diameter of a procedure's circles
  static GAP = 24;
  static DROP = 30; // from a bar to what hangs from it
  static PADDING = 12;
  static LONGEST_NAME = 24;
  static LONGEST_VALUE = 28;
  static LONGEST_CELL = 16;
  static NARROW = 560; // with less room than this, a procedure shows less of its code

  /** The nodes, each with its `x`, `y`, `width` and `height`. */
  nodes = [];
  /** Each arrow has the `target` node and the point that it comes `from`, and its `points` if they are known. */
  arrows = [];

  #longestCode;

  constructor(roots, room) {
    const { GAP, PADDING } = Placement;
    this.#longestCode = room < Placement.NARROW ? 21 : 25;
    const [first, ...others] = roots;
    const block = this.#frame(first, room - 2 * PADDING - GAP / 2, { others });
    block.put(PADDING, PADDING);
    this.isWrapped = this.nodes.some((node) => node.bars?.length > 1);
    this.width = block.width + 2 * PADDING + GAP / 2;
    this.height = block.height + PADDING + GAP;
  }

  static #snap = (length, unit = GRID) => Math.ceil(length / unit) * unit;

  /** The width of some text. East Asian characters and emoji take two columns. */
  static #widthOf(text, character = Placement.CHARACTER) {
    return character * [...text].reduce((columns, each) => columns + (each.codePointAt(0) >= 0x2e80 ? 2 : 1), 0);
  }

  #add(node, x, y, width, height) {
    this.nodes.push(Object.assign(node, { x, y, width, height }));
  }

  /** An arrow from a slot's dot. It goes straight to `end`, or if there is none, leaves by one of its `exits`. */
  #point(slot, from, { end, exits }) {
    const { target, isChanged, isShared } = slot;
    this.arrows.push({ target, isChanged, isShared: isShared && !end, from, exits, points: end && [from, end], slot });
  }

  // Frames

  /** `first` is a procedure to put in the first column, because an arrow comes to it from the left. */
  #frame(node, room, { first = null, others = [] } = {}) {
    const { DROP, GAP, PADDING } = Placement;
    const inner = room - PADDING - GRID;
    const columns = [...this.#columns(node, inner, first), ...others.map((each) => this.#unattached(each, inner))];
    const rows = Placement.#inRows(columns, inner);
    const indent = rows.length > 1 ? PADDING + GRID : GRID;
    const extent = (measure) => Math.max(0, ...columns.map((column) => indent + column.left + measure(column)));
    const heading = Placement.#heading(
      node,
      Math.max(
        extent((column) => column.reach),
        0,
      ),
      room,
    );
    const width = Math.max(
      heading.width,
      extent((column) => column.width),
    );
    const frameWidth = node.object?.role === "global" ? width : heading.width;
    let height = 0;
    const bars = (rows.length ? rows : [[]]).map((row, number) => {
      const hasNames = row.some((column) => column.slot);
      const isBare = number > 0 && !row.some((column) => column.slot || (column.rises && !column.rises.node.isApart));
      const bar = {
        row,
        isBare,
        top: height,
        height: (number ? GRID : heading.height) + (hasNames ? 30 + (number ? 0 : heading.gap) : GRID),
      };
      if (isBare) [bar.top, bar.height] = [(height -= DROP), 0];
      const below = Math.max(0, ...row.map((column) => column.height));
      height += bar.height + (below ? DROP + below : 0) + (number < rows.length - 1 ? GAP : 0);
      return bar;
    });
    const put = (x, y) => {
      const drawn = bars.filter(({ isBare }) => !isBare);
      this.#add(node, x, y, frameWidth, drawn.at(-1).top + drawn.at(-1).height);
      node.bars = drawn.map(({ top, height: tall }) => ({ x, y: y + top, width: frameWidth, height: tall }));
      heading.put(x, y);
      for (const bar of bars) {
        for (const column of bar.row) this.#putColumn(column, x + indent + column.left, y + bar.top + bar.height);
      }
    };
    return { width, height, put };
  }

  /** A frame's title, and its variables that are shown as text, in as many columns as suit a width of `least`. */
  static #heading(node, least, room) {
    const { LINE, PADDING, GAP } = Placement;
    const slots = node.bindings.filter((slot) => !slot.target);
    for (const slot of slots) {
      slot.name = shortened(slot.label, Placement.LONGEST_NAME);
      slot.shown = slot.folded?.name === slot.label ? "" : shortened(slot.text, Placement.LONGEST_VALUE);
      slot.nameWidth = Placement.#widthOf(`${slot.name}: `);
      slot.width = slot.nameWidth + (slot.folded ? 24 : 0) + Placement.#widthOf(slot.shown);
    }
    node.shownName = shortened(node.name, Placement.LONGEST_NAME);
    const title = Placement.#widthOf(`${node.title} ${node.shownName}`) + (node.omitted ? 90 : 0);
    const widest = Math.max(1, ...slots.map((slot) => slot.width)) + GAP / 2;
    const fitting = (width) => Math.max(1, Math.floor((width - PADDING) / widest));
    const across = Math.min(Math.max(fitting(least), Math.ceil(slots.length / 4)), fitting(room), slots.length);
    const down = slots.length && Math.ceil(slots.length / across);
    const used = slots.length && Math.ceil(slots.length / down) * widest;
    const put = (x, y) =>
      slots.forEach((slot, at) => {
        [slot.x, slot.y] = [x + PADDING - 2 + widest * Math.floor(at / down), y + 24 + LINE * (at % down)];
      });
    const width = Placement.#snap(Math.max(least, title + 2 * PADDING, used + PADDING, 72));
    return { width, height: 24 + LINE * down, gap: down ? GRID : 0, put };
  }

  /**
   * What hangs from a frame. A column has a `block`, or a variable's `slot` whose dot is at `anchor`, or both.
   * Its `reach` is how far the frame must stretch over it.
   */
  #columns(node, room, first) {
    const { BOX, GAP, PADDING } = Placement;
    const columns = [];
    const unplaced = new Set([...node.procedures, ...node.children.sort((a, b) => a.object.number - b.object.number)]);
    const add = (block, { slot = null, anchor = PADDING, offset = 0, isStraight = false, rises = null }) => {
      const name = slot ? Placement.#widthOf((slot.name = shortened(slot.label, Placement.LONGEST_NAME))) : 0;
      const reach = Placement.#snap(
        Math.max(name + PADDING + 2, anchor + PADDING, rises ? offset + rises.at + GAP - GRID : 0),
      );
      const [width, height] = [Math.max(reach, offset + (block?.width ?? 0)), block?.height ?? 0];
      const column = { block, slot, anchor, offset, isStraight, rises, reach, width, height };
      // Another name for an object goes beside the first, so that its arrow is short.
      const twin = block ? -1 : columns.findIndex((each) => each.slot?.target === slot.target);
      column.isTwin = twin >= 0;
      columns.splice(first && rises?.node === first ? 0 : twin < 0 ? columns.length : twin, 0, column);
    };
    const addInner = (inner, how = {}) => {
      unplaced.delete(inner);
      if (inner.kind === "procedure") {
        return add(this.#procedure(inner), { ...how, anchor: BOX, rises: { node: inner, at: 2 * BOX + PADDING } });
      }
      const block =
        inner.kind === "gap" ? this.#gap(inner) : this.#frame(inner, room - (how.offset ? 3 * GAP : 0), how);
      return add(block, { ...how, rises: { node: inner, at: 2 * GAP } });
    };
    for (const slot of node.bindings.filter((each) => each.target)) {
      let inner = slot.target;
      while (inner && inner.parent !== node) inner = inner.parent;
      if (slot.owns) add(this.#list(slot.target, room), { slot, isStraight: true });
      else if (!unplaced.has(inner)) add(null, { slot });
      else if (inner.kind === "procedure") addInner(inner, { slot, isStraight: true });
      else addInner(inner, { slot, offset: GAP + GRID, first: slot.target });
    }
    for (const inner of unplaced) addInner(inner);
    return columns;
  }

  /** The column of a frame that has no arrow to the one above it, such as the registers. */
  #unattached(node, room) {
    const block = this.#frame(node, room);
    return { block, offset: 0, reach: 0, width: block.width, height: block.height };
  }

  /** Break columns into rows, and give each its distance from the `left` of its row. */
  static #inRows(columns, room) {
    const rows = [];
    let left = Infinity;
    for (const [at, column] of columns.entries()) {
      const beside = column.isTwin ? columns[at + 1].width : 0;
      if (left + column.width + beside > room && !columns[at - 1]?.isTwin) {
        rows.push([]);
        left = 0;
      }
      rows.at(-1).push(Object.assign(column, { left }));
      left += column.width + (column.block ? Placement.GAP : 0);
    }
    return rows;
  }

  /** Place a column under a bar whose lower edge is at `edge`. */
  #putColumn({ block, slot, anchor, offset, isStraight, rises }, x, edge) {
    const { BOX, DROP } = Placement;
    const top = edge + DROP;
    block?.put(x + offset, top);
    if (slot) {
      const dot = [x + anchor, edge - 9];
      const width = Placement.#widthOf(slot.name);
      Object.assign(slot, { x: Math.max(x + 4, dot[0] - width / 2), y: edge - 33, width });
      const end = isStraight && [dot[0], top + (slot.target.kind === "procedure" ? 4 : 0)];
      this.#point(slot, dot, { end, exits: [{ at: [dot[0], edge + GRID], way: "down" }] });
    }
    if (rises && !rises.node.isApart) {
      const across = x + offset + rises.at;
      const start =
        rises.node.kind === "procedure"
          ? [
              [x + 1.5 * BOX, top + BOX / 2],
              [across, top + BOX / 2],
            ]
          : [[across, top]];
      this.arrows.push({ source: rises.node, target: rises.node.parent, points: [...start, [across, edge]] });
    }
  }

  #gap(node) {
    const width = Placement.#snap(
      Math.max(...node.lines.map((line) => Placement.#widthOf(line, 6.5))) + Placement.PADDING,
    );
    return { width, height: 48, put: (x, y) => this.#add(node, x, y, width, 48) };
  }

  // Procedures

  #procedure(node) {
    const { BOX, SMALL_CHARACTER } = Placement;
    const { parameters, body } = node.object;
    const names = parameters === "()" ? "none" : parameters.replace(/^\((.*)\)$/s, "$1");
    const text = `body: ${body}`;
    const space = text.length > this.#longestCode ? text.lastIndexOf(" ", this.#longestCode) : -1;
    const lines = space > "body:".length ? [text.slice(0, space), ` ${text.slice(space)}`] : [text];
    node.lines = [...(parameters ? [`parameters: ${names}`] : []), ...lines].map((line) =>
      shortened(line, this.#longestCode),
    );
    const width = Placement.#snap(
      Math.max(3 * BOX, ...node.lines.map((line) => Placement.#widthOf(line, SMALL_CHARACTER))),
    );
    const height = Placement.#snap(BOX + 14 + 14 * node.lines.length);
    return { width, height, put: (x, y) => this.#add(node, x, y, width, height) };
  }

  // Boxes and pointers

  /** A list goes to the right, and wraps if it must. What its cars point at goes below. */
  #list(head, room) {
    const { BOX, GAP } = Placement;
    const items = [];
    let [x, y, clearFrom, width, height] = [0, 0, 0, 0, 0];
    for (let node = head; node; node = Placement.#next(node)?.target) {
      const own = Placement.#measureCells(node);
      const hanging = node.slots.filter((slot) => slot.owns && slot !== Placement.#next(node));
      if (hanging.length) x = Math.max(x, clearFrom);
      if (x > 0 && x + own + (hanging.length ? 2 * BOX : 0) > room) [x, y, clearFrom] = [GAP, height + GAP + GRID, 0];
      const below = hanging.map((slot) => {
        const left = Math.max(clearFrom, x + slot.dot - BOX / 2);
        const block = this.#list(slot.target, Math.max(room - left, 8 * BOX));
        clearFrom = left + block.width + GAP;
        [width, height] = [Math.max(width, left + block.width), Math.max(height, y + 2 * BOX + GRID + block.height)];
        return { block, left };
      });
      items.push({ node, x, y, own, below });
      [width, height, x] = [Math.max(width, x + own), Math.max(height, y + BOX), x + own + GAP];
    }
    const put = (left, top) => {
      for (const { node, x: across, y: down, own, below } of items) {
        this.#add(node, left + across, top + down, own, BOX);
        for (const each of below) each.block.put(left + each.left, top + down + 2 * BOX + GRID);
      }
      for (const { node } of items) this.#pointFromCells(node);
    };
    return { width, height, put };
  }

  /** The slot that continues a list or a stream to the right, if there is one. */
  static #next({ object, slots }) {
    return ["pair", "promise"].includes(object.kind) && slots.at(-1).owns ? slots.at(-1) : null;
  }

  /** Give each cell of a box its text, its `left`, its `width` and the place of its `dot`. Return the box's width. */
  static #measureCells(node) {
    const { BOX, LONGEST_CELL, LONGEST_VALUE } = Placement;
    let left = 0;
    for (const slot of node.slots) {
      slot.name = node.object.kind === "promise" ? "" : shortened(slot.label, LONGEST_CELL);
      slot.isEmpty = slot.text === "()" && !slot.label;
      slot.shown = slot.target || slot.isEmpty ? "" : shortened(slot.text, slot.label ? LONGEST_VALUE : LONGEST_CELL);
      slot.nameWidth = slot.name ? Placement.#widthOf(slot.name, 6) + GRID : 0;
      slot.valueWidth = Placement.#widthOf(slot.shown) + (slot.folded ? 24 : 0);
      const content = slot.target ? BOX - (slot.name ? GRID : 0) : slot.valueWidth + 8;
      slot.width = Placement.#snap(
        Math.max(node.object.kind === "promise" ? 1.5 * BOX : BOX, slot.nameWidth + content),
        2 * GRID,
      );
      [slot.left, slot.dot] = [left, left + slot.width - BOX / 2];
      left += slot.width;
    }
    return Math.max(left, BOX);
  }

  #pointFromCells(node) {
    const { BOX } = Placement;
    for (const slot of node.slots.filter((each) => each.target)) {
      const [x, y] = [node.x + slot.dot, node.y + BOX / 2];
      const { target } = slot;
      const isLevel = slot.owns && target.y === node.y;
      const isBelow = slot.owns && target.x + BOX / 2 === x && slot !== Placement.#next(node);
      const exits = [
        { at: [x, node.y + BOX + GRID], way: "down" },
        { at: [x, node.y - GRID], way: "up" },
        ...(slot === node.slots.at(-1) ? [{ at: [node.x + node.width + GRID, y], way: "right" }] : []),
      ];
      this.#point(slot, [x, y], { end: isLevel ? [target.x, y] : isBelow && [x, target.y], exits });
    }
  }
}
