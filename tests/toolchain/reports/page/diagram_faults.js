// Goes through every change to the diagram, and lists the boxes and texts that overlap, or that an arrow crosses.

/* global KeyboardEvent, document, requestAnimationFrame */

async () => {
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const all = (selector) => [...document.querySelectorAll(`#diagram :is(${selector})`)];
  const overlap = (a, b) =>
    a.x + 2 < b.x + b.width && b.x + 2 < a.x + a.width && a.y + 2 < b.y + b.height && b.y + 2 < a.y + a.height;
  const faults = [];
  await new Promise(requestAnimationFrame);
  press("Home");
  while (document.querySelector("#next-change").ariaDisabled !== "true") {
    press("]");
    const step = document.querySelector("#step").textContent;
    const solids = all(".cell > .outline, .procedure > .outline, .code, .heading, .binding text, .gap > .outline");
    const boxes = solids.map((each) => each.getBBox());
    const name = (at) => solids[at].parentNode.textContent;
    boxes.forEach((box, at) => {
      const other = boxes.findIndex((each, later) => later > at && overlap(box, each));
      if (other >= 0) faults.push(`step ${step}: ${name(at)} overlaps ${name(other)}`);
    });
    for (const line of all(".arrow:not(.to-code) .line")) {
      // An arrow starts inside its own box.
      for (let along = 20, length = line.getTotalLength(); along < length - 4; along += 10) {
        const { x, y } = line.getPointAtLength(along);
        const crossed = boxes.findIndex((box) => overlap(box, { x, y, width: 0, height: 0 }));
        if (crossed >= 0) faults.push(`step ${step}: an arrow crosses ${name(crossed)}`);
      }
    }
  }
  return faults;
};
