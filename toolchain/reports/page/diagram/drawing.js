// The SVG of a scene that has been placed. The program's names and values are only ever text nodes.

/* global GRID, Placement, counted, shortened, svgElement */
/* exported Drawing */

class Drawing {
  static CORNER = 5;

  static of({ width, height, nodes, arrows }) {
    const svg = svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
    const draw = { frame: Drawing.#frame, procedure: Drawing.#procedure, box: Drawing.#box, gap: Drawing.#gap };
    for (const node of nodes) {
      const className = Drawing.#classes(node.kind, node.state, node.isNew && "new");
      const group = svgElement("g", { class: className }, ...draw[node.kind](node));
      group.dataset.object = node.object?.number ?? "";
      svg.append(group);
    }
    const changedLast = arrows.toSorted((a, b) => Boolean(a.isChanged) - Boolean(b.isChanged));
    svg.append(...changedLast.map(Drawing.#arrow));
    return svg;
  }

  static #classes = (...names) => names.filter(Boolean).join(" ");
  static #text = (className, x, y, ...words) => svgElement("text", { class: className, x, y }, ...words);
  static #tooltip = (words) => svgElement("title", {}, words);

  /** A path through some corners, each of them rounded. */
  static #rounded(points, isClosed = false) {
    const towards = ([x, y], [toX, toY]) => {
      const length = Math.hypot(toX - x, toY - y) || 1;
      const fraction = Math.min(Drawing.CORNER / length, 0.5);
      return `${x + (toX - x) * fraction} ${y + (toY - y) * fraction}`;
    };
    const parts = points.map((point, at) => {
      if (!isClosed && (at === 0 || at === points.length - 1)) return point.join(" ");
      return `${towards(point, points.at(at - 1))}Q${point.join(" ")} ${towards(point, points[(at + 1) % points.length])}`;
    });
    return `M${parts.join("L")}${isClosed ? "Z" : ""}`;
  }

  static #frame(node) {
    const { x, y, width, bars } = node;
    const [spine, right] = [x + GRID, x + width];
    const outline = bars.flatMap(({ y: top, height }, at) => [
      [at ? spine : x, top],
      [right, top],
      [right, top + height],
      [at < bars.length - 1 ? spine : x, top + height],
    ]);
    const name = svgElement("tspan", { class: "called", dx: 7 }, node.shownName);
    return [
      svgElement(
        "path",
        { class: "outline", d: Drawing.#rounded(outline, true) },
        Drawing.#tooltip(Drawing.#about(node)),
      ),
      Drawing.#text("heading", x + 10, y + 17, svgElement("tspan", { class: "title" }, node.title), name),
      ...(node.omitted ? [Drawing.#text("omitted", right - 8, y + 17, `and ${counted(node.omitted)} more`)] : []),
      ...node.bindings.map(Drawing.#binding),
    ];
  }

  static #about({ title, name, state, parent }) {
    if (state === "registers") return "What the machine holds outside any frame";
    if (state === "closure") return "A flat closure's copies of its free variables";
    const states = {
      current: "the current frame",
      waiting: "waiting for a call to return",
      finished: "no longer in use",
    };
    const remarks = [name && `made for ${name}`, parent && `enclosed by ${parent.title}`, states[state]];
    return [title, ...remarks.filter(Boolean)].join(", ");
  }

  static #binding(slot) {
    const { x, y, width, name, target } = slot;
    const group = svgElement("g", { class: Drawing.#classes("binding", slot.isChanged && "changed") });
    group.dataset.name = slot.label;
    group.append(
      svgElement("rect", { class: "mark", x: x - 3, y, width: width + 6, height: Placement.LINE - 1, rx: 3 }),
    );
    group.append(Drawing.#text("name", x, y + 13, target ? name : `${name}:`));
    if (target) group.append(Drawing.#tooltip(slot.label));
    else
      group.append(
        ...Drawing.#value(slot, x + slot.nameWidth, y + 9),
        Drawing.#tooltip(`${slot.label}: ${Drawing.#inFull(slot)}`),
      );
    return group;
  }

  /** A value as text, from `x` and centred on `y`. A procedure that is folded away is two small circles. */
  static #value({ shown, folded, text }, x, y) {
    const circles = folded
      ? [5, 14].map((across) => svgElement("circle", { class: "folded", cx: x + across, cy: y, r: 4.5 }))
      : [];
    const className = Drawing.#classes("value", (folded || text === "unassigned") && "quiet");
    return [...circles, Drawing.#text(className, x + (folded ? 24 : 0), y + 4, shown)];
  }

  static #inFull = ({ folded, text }) => (folded ? Drawing.#code(folded) : text);
  static #code = ({ name, parameters, body }) => `${name || "lambda"} ${parameters}\n${body}`;

  static #procedure({ x, y, lines, object, isApart }) {
    const radius = Placement.BOX / 2;
    const line = (words, at) => {
      const [, caption, rest] = /^(parameters:|body:|)(.*)$/s.exec(words);
      return Drawing.#text("code", x, y + 49 + 14 * at, svgElement("tspan", { class: "quiet" }, caption), rest);
    };
    return [
      Drawing.#tooltip(Drawing.#code(object)),
      ...[1, 3].map((across) =>
        svgElement("circle", { class: "outline", cx: x + across * radius, cy: y + radius, r: radius }),
      ),
      svgElement(
        "g",
        { class: "arrow to-code" },
        ...Drawing.#line(
          [
            [x + radius, y + radius],
            [x + radius, y + 38],
          ],
          true,
        ),
      ),
      ...(isApart
        ? [svgElement("path", { class: "empty", d: `M${x + 3 * radius - 8.5} ${y + radius + 8.5}l17 -17` })]
        : []),
      ...lines.map(line),
    ];
  }

  static #box({ x, y, width, height, slots, object }) {
    const cells = slots.map((slot) => {
      const left = x + slot.left;
      const group = svgElement("g", { class: Drawing.#classes("cell", slot.isChanged && "changed") });
      group.append(
        svgElement("rect", {
          class: "outline",
          x: left,
          y,
          width: slot.width,
          height,
          rx: object.kind === "promise" ? 9 : 0,
        }),
      );
      if (slot.name) group.append(Drawing.#text("label", left + 5, y + 16, slot.name));
      if (slot.isEmpty)
        group.append(svgElement("path", { class: "empty", d: `M${left} ${y + height}l${slot.width} ${-height}` }));
      if (slot.shown) {
        const start = left + slot.nameWidth + (slot.width - slot.nameWidth - slot.valueWidth) / 2;
        group.append(...Drawing.#value(slot, start, y + height / 2), Drawing.#tooltip(Drawing.#inFull(slot)));
      }
      return group;
    });
    const captions = { pair: "", promise: slots[0]?.label, record: object.name, procedure: object.name };
    const caption = captions[object.kind] ?? object.kind;
    return [
      Drawing.#tooltip(object.kind),
      ...(cells.length ? cells : [svgElement("rect", { class: "outline", x, y, width, height })]),
      ...(caption
        ? [
            Drawing.#text(
              "label",
              x + (object.kind === "promise" ? 0 : 18),
              y - 4,
              shortened(caption, Math.max(7, Math.floor(width / 6) - 2)),
            ),
          ]
        : []),
    ];
  }

  static #gap({ x, y, width, height, lines }) {
    return [
      svgElement("rect", { class: "outline", x, y, width, height, rx: Drawing.CORNER }),
      ...lines.map((line, at) => Drawing.#text("", x + width / 2, y + 21 + 15 * at, line)),
    ];
  }

  /** An arrow from a slot, or from its `source`, which is a frame or a procedure, to that one's environment. */
  static #arrow({ points, slot, source, target, isChanged, isShared }) {
    const states = [
      source && "to-frame",
      isShared && "shared",
      isChanged && "changed",
      source?.state === "finished" && "finished",
    ];
    const hasDot = Boolean(slot) || source.kind === "procedure";
    const group = svgElement("g", { class: Drawing.#classes("arrow", ...states) }, ...Drawing.#line(points, hasDot));
    Object.assign(group.dataset, { from: slot ? slot.label : source.object.number, to: target.object?.number ?? "" });
    return group;
  }

  static #line(points, hasDot) {
    const [[fromX, fromY], [x, y]] = points.slice(-2);
    const [dx, dy] = [Math.sign(x - fromX), Math.sign(y - fromY)];
    const d = Drawing.#rounded([...points.slice(0, -1), [x - 4 * dx, y - 4 * dy]]);
    const [baseX, baseY] = [x - 7 * dx, y - 7 * dy];
    return [
      svgElement("path", { class: "reach", d }),
      svgElement("path", { class: "line", d }),
      svgElement("path", {
        class: "head",
        d: `M${x} ${y}L${baseX + 3.2 * dy} ${baseY + 3.2 * dx}L${baseX - 3.2 * dy} ${baseY - 3.2 * dx}Z`,
      }),
      ...(hasDot ? [svgElement("circle", { class: "head", cx: points[0][0], cy: points[0][1], r: 2.8 })] : []),
    ];
  }
}
