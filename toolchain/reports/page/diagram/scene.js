// Choosing what to draw at one step, so that the diagram stays readable however much the program has made.
//
// The result is a tree of nodes. A frame's node has those of the frames that it encloses and of the procedures that
// were made in it. A pair, a vector or the like belongs to the first pointer that reaches it, which `owns` it. Every
// object is drawn at most once, so any other pointer to it shows sharing or a cycle.

/* global clamp, counted */
/* exported Scene */

class Scene {
  // These limits are multiplied by the reader's choice of `detail`.
  static OUTER_CALLS = 2;
  static INNER_CALLS = 3;
  static KEPT_FRAMES = 8; // those that are drawn because a procedure or other data points at them
  static FINISHED_FRAMES = 8;
  static BINDINGS = 36; // in one frame
  static BOXES = 72; // pairs and the like, in all
  static BOXES_OF_A_BINDING = 24;
  static DEPTH = 6; // of lists within lists

  static LONG_ARROWS = 16;
  static LESS_DETAIL = 0.2;
  static REGISTERS = 4; // with this many in the diagram, no optional one is added

  /** The node of each object that is drawn. */
  nodes = new Map();
  /** The frames that have no enclosing frame in the diagram, with the global frame first. */
  roots = [];
  /** Whether anything was left out for lack of room. */
  isCut = false;

  #past;
  #moment;
  #options;
  #unfilled = [];
  #framesLeft;
  #boxesLeft;
  /** How many pointers lead to something that is not beside them. */
  #longArrows = 0;

  /** The scene at the reader's level of detail, or with less if it would be a tangle of arrows. */
  static readable(past, moment, options) {
    const scene = new Scene(past, moment, options);
    const isTangled = options.detail === 1 && scene.#longArrows > Scene.LONG_ARROWS;
    return isTangled ? new Scene(past, moment, { ...options, detail: Scene.LESS_DETAIL }) : scene;
  }

  /**
   * `moment` has the `step`, the step `from` which changes are marked, the `current` frame, the frames of the `calls`
   * in progress, other frames that the machine `holds`, and the `registers` to show, as parts of a frame would be.
   * `options` has the `detail`, and says whether to show `finished` frames and which procedures are `folded`.
   */
  constructor(past, moment, options) {
    [this.#past, this.#moment, this.#options] = [past, moment, options];
    this.#framesLeft = Math.floor(Scene.KEPT_FRAMES * options.detail);
    this.#boxesLeft = Scene.BOXES * options.detail;
    const { step, current, calls, holds } = moment;
    const made = past.frames.filter(({ born }) => born <= step);
    const global = made.findLast(({ role }) => role === "global");
    const waiting = this.#endsOf(calls);
    const wanted = [global, current, ...waiting, ...holds.slice(0, Scene.INNER_CALLS)].filter(Boolean);
    for (const frame of wanted.sort((a, b) => a.number - b.number)) this.#addFrame(frame);
    if (!this.roots.length) this.roots.push(Scene.#registersNode());
    this.#fillFrames();
    this.#addRegisters();
    const inUse = this.#framesInUse([...wanted, ...calls, ...holds, ...moment.registers.map(({ content }) => content)]);
    const finished = options.finished ? made.filter((frame) => !inUse.has(frame)) : [];
    for (const frame of finished.slice(-this.#atLeast(Scene.FINISHED_FRAMES))) this.#addFrame(frame);
    this.#fillFrames();
    this.#describeFrames(new Set(calls), inUse);
    this.#addGaps(calls, (count) => `${count} waiting`);
    this.#addGaps(finished, (count) => `${count} finished`);
  }

  /** The calls to draw: all of them, or in a deep recursion the first few and the last few. */
  #endsOf(calls) {
    const [outer, inner] = [Scene.OUTER_CALLS, Scene.INNER_CALLS].map((count) => this.#atLeast(count));
    return calls.length <= outer + inner + 1 ? calls : [...calls.slice(0, inner), ...calls.slice(-outer)];
  }

  /** A limit that more detail raises, and less does not lower. */
  #atLeast = (limit) => limit * Math.max(1, this.#options.detail);

  #isNew = ({ born }) => born > this.#moment.from;

  #addFrame(frame) {
    let parent = null;
    for (const each of this.#past.chainOf(frame).reverse()) {
      if (!this.nodes.has(each)) {
        const node = { ...Scene.#emptyFrame(each.title), object: each, parent, isNew: this.#isNew(each) };
        (parent?.children ?? this.roots).push(node);
        this.nodes.set(each, node);
        this.#unfilled.push(node);
      }
      parent = this.nodes.get(each);
    }
    return parent;
  }

  static #emptyFrame(title) {
    return { kind: "frame", title, name: "", state: "", bindings: [], procedures: [], children: [], omitted: 0 };
  }

  /** Give each frame that has been added its bindings, the oldest first. These may add more frames. */
  #fillFrames() {
    for (const node of this.#unfilled.sort((a, b) => a.object.number - b.object.number)) {
      const [enclosing, ...bindings] = this.#partsOf(node.object);
      this.#bind(node, bindings);
      if (!node.parent && typeof enclosing.content !== "string") this.#bind(node, [enclosing]);
    }
    this.#unfilled = [];
  }

  #bind(node, bindings) {
    const most = this.#atLeast(Scene.BINDINGS);
    const rank = ({ isChanged, content }) => (isChanged ? 0 : this.#options.folded.has(content) ? 2 : 1);
    const kept = new Set(bindings.toSorted((a, b) => rank(a) - rank(b)).slice(0, most));
    const ofData = [...kept].filter(({ content }) => content.kind && content.kind !== "procedure").length;
    const fairShare = Math.floor((0.75 * this.#boxesLeft) / (ofData || 1));
    const isCurrent = node.object === this.#moment.current && node.parent;
    if (isCurrent) this.#framesLeft = Math.max(this.#framesLeft, 2);
    const share = clamp(fairShare, isCurrent ? 6 : 2, this.#atLeast(Scene.BOXES_OF_A_BINDING));
    // A variable that points into the middle of another's list comes last, so that the list is drawn in one piece.
    const tails = new Set([...kept].flatMap(({ content }) => this.#spineOf(content, share).slice(1)));
    const inTurn = [...kept].sort((a, b) => tails.has(a.content) - tails.has(b.content));
    const slots = new Map(
      inTurn.map((part) => [part, this.#slot(part, { left: share, depth: this.#atLeast(Scene.DEPTH) })]),
    );
    node.bindings.push(...bindings.map((part) => slots.get(part)).filter(Boolean));
    node.omitted += bindings.length - kept.size;
    this.isCut ||= node.omitted > 0;
  }

  /** The pairs of a list, up to some number of them. */
  #spineOf(list, most) {
    const pairs = new Set();
    for (let at = list; at.kind === "pair" && !pairs.has(at) && pairs.size < most;) {
      pairs.add(at);
      at = this.#past.partsOf(at, this.#moment.step)[1].content;
    }
    return [...pairs];
  }

  /** An object's parts, each of which says whether it has just changed. */
  #partsOf(object) {
    const parts = this.#past.partsOf(object, this.#moment.step);
    if (this.#isNew(object) || object.writes.at(-4) <= this.#moment.from) return parts;
    const key = (part, position) => (object.kind === "frame" && position ? part.label : position);
    const before = new Map(
      this.#past.partsOf(object, this.#moment.from).map((part, at) => [key(part, at), part.content]),
    );
    return parts.map((part, at) => ({ ...part, isChanged: before.get(key(part, at)) !== part.content }));
  }

  /** How a part is shown: as `text`, or as a pointer to a `target` node. `room` limits the boxes that it brings in. */
  #slot({ label, content, isChanged = false }, room) {
    const slot = { label, isChanged };
    if (typeof content === "string") return { ...slot, text: content };
    if (this.#options.folded.has(content)) return { ...slot, text: content.name || "lambda", folded: content };
    if (this.nodes.has(content)) {
      this.#longArrows++;
      return { ...slot, target: this.nodes.get(content), isShared: content.kind !== "frame" };
    }
    if (content.kind === "frame") {
      return this.#hasRoomFor(content)
        ? { ...slot, target: this.#addFrame(content) }
        : { ...slot, text: content.title };
    }
    if (content.role === "flat") return { ...slot, ...this.#flatClosure(content) };
    const environment = content.kind === "procedure" && this.#past.environmentOf(content);
    if (environment) {
      if (this.#hasRoomFor(environment)) return { ...slot, target: this.#addProcedure(content, environment) };
      return { ...slot, text: `in ${environment.title}`, folded: content };
    }
    if (room.left > 0 && room.depth > 0) return { ...slot, target: this.#addBox(content, room), owns: true };
    this.isCut = true;
    return { ...slot, text: "\u2026" };
  }

  #hasRoomFor(frame) {
    if (this.nodes.has(frame)) return true;
    const hasRoom = this.#framesLeft-- > 0;
    this.#longArrows += hasRoom;
    this.isCut ||= !hasRoom;
    return hasRoom;
  }

  #addProcedure(object, environment) {
    const node = { kind: "procedure", object, parent: this.#addFrame(environment), isNew: this.#isNew(object) };
    node.parent.procedures.push(node);
    this.nodes.set(object, node);
    return node;
  }

  /** A flat closure has no environment. It points at its copies of its free variables, drawn as a frame is. */
  #flatClosure(object) {
    const captured = this.#partsOf(object);
    if (captured.length && !this.#hasRoomFor(object)) return { text: object.name || "lambda", folded: object };
    const [top, isNew] = [this.roots[0], this.#isNew(object)];
    const copies = { ...Scene.#emptyFrame("closure"), name: object.name, state: "closure", parent: top, isNew };
    const node = {
      kind: "procedure",
      object,
      parent: captured.length ? copies : top,
      isNew,
      isApart: !captured.length,
    };
    node.parent.procedures.push(node);
    this.nodes.set(object, node);
    if (captured.length) {
      top.children.push(Object.assign(copies, { object, isApart: true }));
      this.#bind(copies, captured);
    }
    return { target: node };
  }

  /**
   * The node of a pair or the like, or of a procedure whose environment is not a frame. Cars are followed before cdrs,
   * which puts a queue's items under its front pointer. A car gets only part of the room, so that its list can go on.
   */
  #addBox(object, room) {
    const node = { kind: "box", object, isNew: this.#isNew(object) };
    this.nodes.set(object, node);
    [room.left, this.#boxesLeft] = [room.left - 1, this.#boxesLeft - 1];
    const parts = this.#partsOf(object);
    node.slots = parts.map((part, position) => {
      const hasMore = parts.slice(position + 1).some(({ content }) => content.kind);
      const given = hasMore ? Math.ceil(room.left * 0.6) : room.left;
      const goesDown = position < parts.length - 1 || !["pair", "promise"].includes(object.kind);
      const inner = { left: given, depth: room.depth - goesDown };
      const slot = this.#slot(part, inner);
      room.left -= given - inner.left;
      return slot;
    });
    return node;
  }

  /** Registers are drawn as a frame would be. One that is `optional` is left out if it leads to nothing new. */
  #addRegisters() {
    const node = this.roots[0].state === "registers" ? this.roots[0] : Scene.#registersNode();
    const { registers } = this.#moment;
    this.#bind(
      node,
      registers.filter(({ optional }) => !optional),
    );
    this.#fillFrames();
    for (const register of registers.filter(({ optional }) => optional)) {
      if (node.bindings.length < Scene.REGISTERS && this.#leadsToNews(register)) this.#bind(node, [register]);
      this.#fillFrames();
    }
    if (node.bindings.length && node !== this.roots[0]) this.roots.push(node);
  }

  static #registersNode = () => ({ ...Scene.#emptyFrame("registers"), state: "registers" });

  /** Whether a register holds an object that is not drawn. The pairs of a list of arguments do not count. */
  #leadsToNews({ content, isArguments }) {
    const isNews = (each) => each?.kind && !this.nodes.has(each) && !this.#options.folded.has(each);
    if (!isArguments) return isNews(content);
    const cars = this.#spineOf(content, Scene.BOXES).map((pair) => this.#past.partsOf(pair, this.#moment.step)[0]);
    return cars.some((car) => isNews(car.content));
  }

  /** The frames that these objects lead to. Only finished frames have to be told from them, so that can be skipped. */
  #framesInUse(objects) {
    if (!this.#options.finished) return null;
    const reached = new Set(objects.filter((each) => each.kind));
    for (const object of reached) {
      for (const { content } of this.#past.partsOf(object, this.#moment.step)) if (content.kind) reached.add(content);
    }
    return reached;
  }

  /** Give each frame its state, and its procedure's name. A lambda takes that of a variable that holds it. */
  #describeFrames(calls, inUse) {
    const frames = [...this.nodes.values()].filter(({ kind }) => kind === "frame");
    const bindings = frames.flatMap((node) => node.bindings);
    for (const node of frames) {
      const frame = node.object;
      const called = this.#past.objects[frame.procedure];
      const holder = called && bindings.find(({ target, folded }) => (target?.object ?? folded) === called);
      node.name = frame.name ?? holder?.label ?? (called ? "lambda" : "");
      const isFinished = inUse && !inUse.has(frame);
      node.state =
        frame === this.#moment.current ? "current" : calls.has(frame) ? "waiting" : isFinished ? "finished" : "";
    }
  }

  /** Stand in for those of some frames that are not drawn, with one note under each frame that would have had them. */
  #addGaps(frames, words) {
    const groups = new Map();
    for (const frame of frames.filter((each) => !this.nodes.has(each))) {
      const parent = this.nodes.get(this.#past.chainOf(frame).find((each) => this.nodes.has(each))) ?? this.roots[0];
      if (!groups.has(parent)) groups.set(parent, []);
      groups.get(parent).push(frame);
    }
    for (const [parent, group] of groups) {
      const first = group.reduce((a, b) => (a.number < b.number ? a : b));
      const lines = [`${counted(group.length)} more`, words(group.length === 1 ? "frame" : "frames")];
      parent.children.push({ kind: "gap", object: first, parent, lines });
      this.isCut = true;
    }
  }
}
