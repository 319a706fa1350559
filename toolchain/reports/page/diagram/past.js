// The recorded objects, as they were at any step. history.py says how they are recorded.

/* global lastWhere */
/* exported Past */

class Past {
  /** The steps at which a frame is made or an object is changed, in order. */
  changes = [];

  #data;

  constructor(data) {
    this.#data = data;
    this.objects = data.objects.map(([kind, born, writes, facts], number) => ({
      ...facts,
      number,
      kind,
      born,
      writes,
    }));
    for (const object of this.objects) if (object.role === "box") object.kind = "box";
    this.frames = this.objects.filter(({ kind }) => kind === "frame");
    let count = 0;
    for (const frame of this.frames) frame.title = frame.role === "global" ? "global" : `E${++count}`;
    const steps = new Set(this.frames.map(({ born }) => born));
    for (const { born, writes } of this.objects) {
      for (let at = 0; at < writes.length; at += 4) if (writes[at] > born) steps.add(writes[at]);
    }
    this.changes = [...steps].sort((a, b) => a - b);
  }

  /** An object's parts at a step. Each is a label and a content, which is another object or the text of a value. */
  partsOf({ kind, writes }, step) {
    const parts = [];
    for (let at = 0; at < writes.length && writes[at] <= step; at += 4) {
      const [position, label, content] = [writes[at + 1], writes[at + 2], writes[at + 3]];
      if (content === null) parts.length = position;
      else parts[position] = { label, content: typeof content === "number" ? this.objects[content] : content };
    }
    return kind === "box" ? parts.slice(0, 1) : parts;
  }

  /** The frame that encloses a frame, or in which a procedure was made, if there is one. */
  environmentOf({ role, writes }) {
    const object = role !== "flat" && typeof writes[3] === "number" ? this.objects[writes[3]] : null;
    return object?.kind === "frame" ? object : null;
  }

  /** The object in a register at a step, if it holds one. */
  inRegister(name, step) {
    return Object.hasOwn(this.#data.registers, name) ? this.#latest(this.#data.registers[name], step) : null;
  }

  /** The object in an entry of the stack, if it holds one. */
  inEntry(entry) {
    return this.objects[this.#data.saved[entry]] ?? null;
  }

  /** The frames of the calls that are in progress at a step, the innermost first. */
  callsAt(step) {
    const calls = [];
    for (
      let frame = this.#latest(this.#data.calls, step);
      frame;
      frame = this.objects[this.#data.callers[frame.number]]
    ) {
      calls.push(frame);
    }
    return calls;
  }

  #latest(log, step) {
    const [since, number] = log[lastWhere(log.length, (each) => log[each][0] <= step)] ?? [];
    return since <= step ? (this.objects[number] ?? null) : null;
  }

  /** A frame and those that enclose it. */
  chainOf(frame) {
    const chain = new Set();
    for (let at = frame; at && !chain.has(at); at = this.environmentOf(at)) chain.add(at);
    return [...chain];
  }
}
