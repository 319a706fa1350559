/** The index that a cell's or a register's text points at, or null if it is not a pointer. */
function indexIn(text) {
  const pointer = /^[pvcidt](\d+)(?: |$)/.exec(text ?? "");
  return pointer ? Number(pointer[1]) : null;
}

/** Shows some vectors as figure 5.14 does, in bands as wide as the frame, a page of cells at a time. */
class CellTable {
  static BANDS = 2;
  static NAMES = 76;
  static COLUMN = 59;

  #page = 0;
  #state = null;

  /** The heap has `size` cells, of which the first `known` were recorded. */
  constructor(frame, size, known) {
    Object.assign(this, { frame, size, known });
    frame.classList.add("cells");
    addEventListener("resize", () => this.#state && this.#draw());
  }

  /**
   * Draw a state. Its `vectors` are [name, texts], `pointers` are [register, index], and `style` gives the classes of a
   * cell. If `focus` is not null, the table turns to the page that has that index.
   */
  show(state) {
    this.#state = state;
    if (state.focus !== null) this.#page = Math.floor(Math.min(state.focus, this.known - 1) / this.#perPage);
    this.#draw();
  }

  get #columns() {
    return Math.max(4, Math.floor((this.frame.clientWidth - CellTable.NAMES) / CellTable.COLUMN) - 1);
  }

  get #perPage() {
    return this.#columns * CellTable.BANDS;
  }

  #draw() {
    const first = Math.min(this.#page, Math.ceil(this.known / this.#perPage) - 1) * this.#perPage;
    const end = Math.min(this.known, first + this.#perPage);
    const bands = [];
    for (let at = first; at < end; at += this.#columns) bands.push(this.#band(at, Math.min(end, at + this.#columns)));
    const focused = this.frame.contains(document.activeElement) && document.activeElement.name;
    this.frame.replaceChildren(...bands, ...(end - first < this.size ? [this.#pager(first, end)] : []));
    if (focused) find(`[name=${focused}]`, this.frame)?.focus();
  }

  /** One band of the table. The last has an extra column, since a pointer can be just past the heap. */
  #band(first, end) {
    const { vectors, pointers, style } = this.#state;
    const places = Array.from({ length: end - first + (end === this.size) }, (_, offset) => first + offset);
    const row = (className, name, cell) => {
      const heading = element("th", "", name);
      heading.scope = "row";
      return element("tr", className, heading, ...places.map(cell));
    };
    const titled = (cell, title) => Object.assign(cell, { title });
    const contents = (texts, vector) => (place) => {
      if (place === this.size) return element("td");
      const cell = element("td", style(vector, place), texts[place] === "broken-heart" ? "\u2665" : texts[place]);
      cell.dataset.place = place;
      return titled(cell, texts[place]);
    };
    const registers = (place) => {
      const names = pointers.filter(([, index]) => index === place).map(([name]) => name);
      const lines = names.length > 2 ? [names[0], names.slice(1).join(" ")] : names;
      return titled(element("td", "", lines.join("\n")), names.join(" "));
    };
    const table = element(
      "table",
      "",
      row("", "index", (place) => element("th", "", place === this.size ? "" : String(place))),
      ...vectors.map(([name, texts], vector) => row("vector", name, contents(texts, vector))),
      row("pointers", "", registers),
    );
    table.style.width = `${CellTable.NAMES + CellTable.COLUMN * places.length}px`;
    return table;
  }

  #pager(first, end) {
    const turn = (name, direction, disabled) => {
      const onclick = () => {
        this.#page = first / this.#perPage + direction;
        this.#draw();
      };
      return Object.assign(element("button", "", name), { type: "button", name, disabled, onclick });
    };
    const cut = this.known < this.size ? ` Only the first ${counted(this.known)} were recorded.` : "";
    const where = element("span", "hint", `Cells ${counted(first)} to ${counted(end - 1)} of ${counted(this.size)}.${cut}`);
    return element("div", "pager", turn("Lower", -1, first === 0), turn("Higher", 1, end === this.known), where);
  }
}
