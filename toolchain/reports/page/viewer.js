/** Shows a picture in a frame, with pan and zoom by mouse, touch and keyboard. */
class Viewer {
  static READABLE = 0.9;
  static STEP = 1.25;

  #x = 0;
  #y = 0;
  #scale = 1;

  /** `clicked` is called with the element that was clicked. A drag does not count as a click. */
  constructor(frame, clicked = () => {}) {
    this.frame = frame;
    this.svg = null;
    frame.append(find("#viewer-tools").content.cloneNode(true));
    const zooms = { in: () => this.zoom(Viewer.STEP), out: () => this.zoom(1 / Viewer.STEP), fit: () => this.fit() };
    for (const button of frame.querySelectorAll("[data-zoom]")) button.onclick = zooms[button.dataset.zoom];
    onKeys(frame, {
      "+": zooms.in,
      "=": zooms.in,
      "-": zooms.out,
      0: zooms.fit,
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
    });
    frame.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => this.#press(event, clicked));
  }

  /**
   * Show an SVG picture: all of it, unless that would need a scale below `least`. The first picture sets the frame's
   * height. The markup is safe to insert, because schemec made it and escaped the program's text.
   */
  show(markup, least = 0.7) {
    const isFirst = !this.svg;
    this.svg?.remove();
    this.frame.insertAdjacentHTML("afterbegin", markup);
    this.svg = this.frame.firstElementChild;
    const { width, height } = this.svg.viewBox.baseVal;
    const across = Math.min(1.1, this.frame.clientWidth / width);
    if (isFirst) this.frame.style.height = `${clamp(height * across + 16, 380, innerHeight - 150)}px`;
    const whole = Math.min(across, this.frame.clientHeight / height);
    this.#centre(whole >= least ? whole : clamp(across, least, Viewer.READABLE));
  }

  fit() {
    const { width, height } = this.svg.viewBox.baseVal;
    this.#centre(Math.min(1.5, this.frame.clientWidth / width, this.frame.clientHeight / height));
  }

  pan(dx, dy) {
    this.#x += dx;
    this.#y += dy;
    this.svg.style.transform = `translate(${this.#x}px, ${this.#y}px) scale(${this.#scale})`;
  }

  /** Zoom about the point (x, y) of the frame, which stays where it is. */
  zoom(factor, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2) {
    factor = clamp(this.#scale * factor, Math.min(this.#scale, 0.05), 4) / this.#scale;
    this.#scale *= factor;
    this.pan((this.#x - x) * (factor - 1), (this.#y - y) * (factor - 1));
  }

  /** Bring a part of the picture towards the middle, if it is not in sight. */
  reveal(part) {
    const [inner, outer] = [part.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const isVisible = (low, high) => inner[low] >= outer[low] && inner[high] <= outer[high];
    const toMiddle = (low, high) => (outer[low] + outer[high] - inner[low] - inner[high]) / 2;
    const keptIn = (start, spare) => (spare > 0 ? spare / 2 : clamp(start, spare, 0));
    const { width, height } = this.svg.getBoundingClientRect();
    if (!isVisible("left", "right")) this.#x = keptIn(this.#x + toMiddle("left", "right"), outer.width - width);
    if (!isVisible("top", "bottom")) this.#y = keptIn(this.#y + toMiddle("top", "bottom"), outer.height - height);
    this.pan(0, 0);
  }

  #centre(scale) {
    const { width, height } = this.svg.viewBox.baseVal;
    this.#scale = scale;
    this.#x = (this.frame.clientWidth - width * scale) / 2;
    this.#y = Math.max(0, (this.frame.clientHeight - height * scale) / 2);
    this.pan(0, 0);
  }

  /** The wheel zooms with Ctrl, or once the picture has been clicked. Browsers report a pinch as the wheel with Ctrl. */
  #wheel(event) {
    if (!event.ctrlKey && !event.metaKey && !this.frame.contains(document.activeElement)) return;
    event.preventDefault();
    const { left, top } = this.frame.getBoundingClientRect();
    this.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 130), event.clientX - left, event.clientY - top);
  }

  #press(press, clicked) {
    if (press.button || press.target.closest(".tools")) return;
    const { frame } = this;
    let last = press;
    let travelled = 0;
    frame.setPointerCapture(press.pointerId);
    frame.onpointermove = (move) => {
      const [dx, dy] = [move.clientX - last.clientX, move.clientY - last.clientY];
      travelled += Math.hypot(dx, dy);
      last = move;
      this.pan(dx, dy);
    };
    frame.onpointerup = frame.onpointercancel = (end) => {
      frame.onpointermove = frame.onpointerup = frame.onpointercancel = null;
      if (end.type === "pointerup" && travelled < 4) clicked(press.target);
    };
  }
}
