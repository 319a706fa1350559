/** A box-and-pointer diagram of the pairs reachable from one cell. A cdr goes to the right, and a car goes down. */
class BoxDiagram {
  static MOST = 60;
  static HEIGHT = 28;
  static ROW = 68;
  static GAP = 34;
  static CHARACTER = 7.3;
  static LONGEST = 16;

  /** The box of each pair that is drawn, by the index of its cell. */
  boxes = new Map();
  isCut = false;
  isShared = false;

  #tops = [];
  #rows = 0;

  /** `vectors` are the texts of the-cars and the-cdrs. A list longer than `columns` wraps to a new row. */
  constructor(vectors, root, columns) {
    this.vectors = vectors;
    this.#claim(root, columns);
    for (const top of this.#tops) this.#place(top);
  }

  /**
   * Choose the pairs to draw, and the column of each. The search is breadth first, a list at a time, so that a diagram
   * that is too large loses its innermost lists. A box `owns` those that are drawn directly below it and to its right.
   */
  #claim(root, columns) {
    const isNew = (place) => place !== null && place < this.vectors[0].length && !this.boxes.has(place);
    const pending = [[root, null]];
    for (let [place, above] of pending) {
      let previous = null;
      for (let column = above?.column ?? 0; isNew(place) && this.boxes.size < BoxDiagram.MOST; column++) {
        if (column === columns) {
          pending.push([place, null]);
          break;
        }
        const box = { place, column, halves: this.vectors.map((texts) => texts[place]), owns: [null, null] };
        this.boxes.set(place, box);
        if (previous) previous.owns[1] = box;
        else if (above) above.owns[0] = box;
        else this.#tops.push(box);
        pending.push([indexIn(box.halves[0]), box]);
        [place, previous] = [indexIn(box.halves[1]), box];
      }
    }
  }

  /** Give each box its row. The cars of a list are placed from right to left, so that no arrow down crosses a box. */
  #place(top) {
    for (const pending = [top]; pending.length; this.#rows++) {
      for (let box = pending.pop(); box; box = box.owns[1]) {
        box.row = this.#rows;
        if (box.owns[0]) pending.push(box.owns[0]);
      }
    }
  }

  /** The text to write in the car or the cdr of a box, or "" if an arrow leaves it. */
  #label(text) {
    if (indexIn(text) !== null) return this.boxes.has(indexIn(text)) ? "" : `${text}\u2026`;
    const plain = text === "e0" ? "" : text.replace(/^(n|s:)/, "");
    return plain.length > BoxDiagram.LONGEST ? `${plain.slice(0, BoxDiagram.LONGEST - 1)}\u2026` : plain;
  }

  /** The diagram as SVG. `name` holds the root, whose text is `pointer`. `style` gives the class of a car or cdr. */
  draw(name, pointer, style) {
    const { HEIGHT, ROW, GAP, CHARACTER } = BoxDiagram;
    const boxes = [...this.boxes.values()];
    const widths = [];
    const names = new Map([[boxes[0].place, pointer]]);
    for (const { column, halves } of boxes) {
      widths[column] = halves.map((text, half) => {
        if (indexIn(text) !== null) names.set(indexIn(text), text);
        return Math.max(widths[column]?.[half] ?? 32, this.#label(text).length * CHARACTER + 12);
      });
    }
    const lefts = [name.length * CHARACTER + GAP + 12];
    for (const [car, cdr] of widths) lefts.push(lefts.at(-1) + car + cdr + GAP);
    for (const box of boxes) Object.assign(box, { x: lefts[box.column], y: 20 + box.row * ROW, widths: widths[box.column] });

    const svg = svgElement("svg", { width: lefts.at(-1), height: this.#rows * ROW + 8, role: "img" });
    svg.ariaLabel = `The ${boxes.length} pairs that ${name} leads to`;
    const middle = boxes[0].y + HEIGHT / 2;
    const arrows = [BoxDiagram.#arrow("", `M${lefts[0] - GAP} ${middle}`, lefts[0], middle, "right")];
    svg.append(svgElement("text", { class: "root", x: 4, y: middle + 4 }, name));
    for (const box of boxes) {
      const group = svgElement("g", { class: "pair", "data-place": box.place });
      group.append(svgElement("text", { class: "name", x: box.x + box.widths[0] + 6, y: box.y - 4 }, names.get(box.place)));
      for (const half of [0, 1]) group.append(...this.#half(box, half, style(half, box.place), arrows));
      svg.append(group);
    }
    svg.append(...arrows);
    return svg;
  }

  #half(box, half, className, arrows) {
    const { HEIGHT } = BoxDiagram;
    const [text, width, left] = [box.halves[half], box.widths[half], box.x + half * box.widths[0]];
    const [x, y] = [left + width / 2, box.y + HEIGHT / 2];
    const frame = svgElement("rect", { class: className, x: left, y: box.y, width, height: HEIGHT });
    frame.append(svgElement("title", {}, text));
    if (text === "e0") return [frame, svgElement("path", { d: `M${left} ${box.y + HEIGHT}l${width} ${-HEIGHT}` })];
    const target = this.boxes.get(indexIn(text));
    if (!target) {
      this.isCut ||= indexIn(text) !== null;
      return [frame, svgElement("text", { x, y: y + 4 }, this.#label(text))];
    }
    const arrow = this.#route(box, half, target, x, y);
    arrow.append(svgElement("circle", { cx: x, cy: y, r: 3.2 }));
    arrows.push(arrow);
    return [frame];
  }

  /** The arrow for a pointer. One to a pair that is drawn elsewhere follows the gaps between rows and columns. */
  #route(box, half, target, x, y) {
    const { HEIGHT } = BoxDiagram;
    if (box.owns[half]) {
      const end = half ? [target.x, y, "right"] : [x, target.y, "down"];
      return BoxDiagram.#arrow("", `M${x} ${y}`, ...end);
    }
    const goesOn = half && this.#tops.indexOf(target) > 0 && !target.isReached;
    target.isReached ||= goesOn;
    this.isShared ||= !goesOn;
    const lane = target.place % 3;
    const [beneath, beside] = [box.y + HEIGHT + 8 + 5 * lane, target.x - 13 - 5 * lane];
    if (target.row === box.row + 1 && !goesOn) {
      const above = target.x + (x > target.x ? target.widths[0] - 5 : 5);
      return BoxDiagram.#arrow("shared", `M${x} ${y}V${beneath}H${above}`, above, target.y, "down");
    }
    const entry = target.y + (goesOn ? HEIGHT / 2 : target.row > box.row ? 5 : HEIGHT - 5);
    return BoxDiagram.#arrow(goesOn ? "" : "shared", `M${x} ${y}V${beneath}H${beside}V${entry}`, target.x, entry, "right");
  }

  static #arrow(className, start, x, y, direction) {
    const group = svgElement("g", { class: `arrow ${className}` });
    const head = direction === "right" ? `M${x - 1} ${y}l-7 -3v6z` : `M${x} ${y - 1}l-3 -7h6z`;
    group.append(svgElement("path", { d: `${start}L${x} ${y}` }), svgElement("path", { class: "head", d: head }));
    return group;
  }
}
