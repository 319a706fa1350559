// Routing the arrows that cannot go straight, by A* search along the lines of a grid.
//
// Nothing is forbidden, so there is always a route. But it costs much more to pass through a box or some text than to
// go round it, and something to bend, to cross another arrow, or to run along one that leads somewhere else.

/* global GRID, clamp */
/* exported Router */

/** A binary heap of whole numbers, each with a priority. */
class PriorityQueue {
  #entries = [];

  add(item, priority) {
    const entries = this.#entries;
    let at = entries.length;
    for (; at && entries[(at - 1) >> 1].priority > priority; at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = { item, priority };
  }

  takeLeast() {
    const entries = this.#entries;
    const least = entries[0];
    const last = entries.pop();
    let at = 0;
    for (let child = 1; child < entries.length; at = child, child = 2 * child + 1) {
      if (entries[child + 1]?.priority < entries[child].priority) child++;
      if (entries[child].priority >= last.priority) break;
      entries[at] = entries[child];
    }
    if (entries.length) entries[at] = last;
    return least.item;
  }
}

class Router {
  static WAYS = ["right", "down", "left", "up"];
  static MOVES = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ];
  // What each thing costs, where one move along the grid costs 1.
  static COSTS = { solid: 80, frame: 5, near: 1.5, bend: 5, crossing: 4, overlap: 14, beside: 0.4 };
  static HASTE = 1.3; // the distance to go is overestimated by this factor, which makes the search much shorter
  static EFFORT = 200_000; // the states to search before growing hastier, shared among the arrows
  static LEAST_EFFORT = 2_000;

  #columns;
  #rows;
  #ground;
  /** For horizontal lines and for vertical ones, the target of the arrow that passes through each point. */
  #lines;
  // For each state of a search: its cost, the state before it, and how far the search has got with it. Each search
  // numbers its stages afresh, so these need not be cleared.
  #spent;
  #previous;
  #stage;
  #stages = 0;

  /** Give each of a placement's arrows its `points`, if it has none. */
  static routeAll(placement) {
    const open = placement.arrows.filter((arrow) => !arrow.points);
    if (!open.length) return;
    const router = new Router(placement);
    const length = ({ from: [x, y], target }) => Math.abs(target.x - x) + Math.abs(target.y - y);
    for (const arrow of open.sort((a, b) => length(a) - length(b))) {
      arrow.points = router.#route(arrow, Math.max(Router.EFFORT / open.length, Router.LEAST_EFFORT));
      router.#occupy(arrow.points, arrow.target);
    }
  }

  constructor({ width, height, nodes, arrows }) {
    [this.#columns, this.#rows] = [width / GRID + 1, height / GRID + 1].map(Math.ceil);
    const points = this.#columns * this.#rows;
    this.#ground = new Float32Array(points);
    this.#lines = [new Array(points).fill(null), new Array(points).fill(null)];
    this.#spent = new Float32Array(4 * points);
    this.#previous = new Int32Array(4 * points);
    this.#stage = new Int32Array(4 * points);
    this.#cover({ x: 0, y: 0, width: 0, height }, Router.COSTS.frame); // a line on the very edge would be half hidden
    for (const node of nodes) this.#addObstacle(node);
    for (const arrow of arrows) if (arrow.points) this.#occupy(arrow.points, arrow);
  }

  #pointAt = ([x, y]) => Math.round(y / GRID) * this.#columns + Math.round(x / GRID);

  #addObstacle(node) {
    const { solid, frame } = Router.COSTS;
    const { x, y, width, height } = node;
    if (node.kind === "frame") {
      this.#cover({ x, y, width: GRID, height }, frame);
      for (const bar of node.bars) this.#cover(bar, node.object?.role === "global" ? frame : 3 * frame);
      this.#cover({ x, y, width: Math.min(width, 180), height: 24 }, solid);
      for (const slot of node.bindings) this.#cover({ ...slot, height: slot.target ? 30 : 18 }, solid);
    } else if (node.kind === "procedure") {
      this.#cover({ x, y, width: 48, height: 36 }, solid);
      this.#cover({ x, y: y + 36, width, height: height - 36 }, solid);
    } else {
      this.#cover(node, solid);
      if (node.kind === "box" && node.object.kind !== "pair") {
        this.#cover({ x: x + 18, y: y - 12, width: 42, height: 12 }, frame); // its caption
      }
    }
  }

  /** Make a rectangle costly to pass through, and a little costly to pass close by. */
  #cover({ x, y, width, height }, cost) {
    const [left, top, right, bottom] = [x, y, x + width, y + height].map((each) => Math.round(each / GRID));
    for (let row = Math.max(0, top - 1); row <= Math.min(this.#rows - 1, bottom + 1); row++) {
      for (let column = Math.max(0, left - 1); column <= Math.min(this.#columns - 1, right + 1); column++) {
        const isInside = row >= top && row <= bottom && column >= left && column <= right;
        const point = row * this.#columns + column;
        this.#ground[point] = Math.max(this.#ground[point], isInside ? cost : Router.COSTS.near);
      }
    }
  }

  #occupy(points, target) {
    points.slice(1).forEach((end, at) => {
      const isVertical = end[0] === points[at][0];
      const [low, high] = [points[at], end].map(this.#pointAt).sort((a, b) => a - b);
      for (let point = low; point <= high; point += isVertical ? this.#columns : 1) {
        this.#lines[Number(isVertical)][point] = target;
      }
    });
  }

  /** Where an arrow may end on a node: the `tip`, the `way` that it goes there, and what it costs to choose that. */
  static #entrances({ kind, x, y, width, bars }, from) {
    const entrance = (across, down, way, cost) => ({
      tip: [x + across, y + down],
      way: Router.WAYS.indexOf(way),
      cost,
    });
    if (kind === "procedure") return [entrance(0, 12, "right", 0), entrance(12, 0, "down", 2)];
    if (kind === "frame") {
      const nearest = clamp(from[0] - x, 3 * GRID, width - 2 * GRID);
      const sides = [12, 18].flatMap((down) => [entrance(0, down, "right", 0), entrance(width, down, "left", 0)]);
      return [
        ...sides,
        entrance(18, 0, "down", 0),
        ...bars.map((bar) => entrance(nearest, bar.y - y + bar.height, "up", 0)),
      ];
    }
    return [
      entrance(0, 12, "right", 0),
      entrance(12, 0, "down", 0),
      entrance(6, 24, "up", 2),
      entrance(0, 18, "right", 4),
      entrance(0, 6, "right", 4),
      entrance(18, 0, "down", 4),
    ];
  }

  /** The cost of arriving at a point, going one `way`, on an arrow to `target`. Arrows to one target may join. */
  #cost(point, way, target) {
    const { crossing, overlap, beside } = Router.COSTS;
    const along = this.#lines[way % 2];
    const across = this.#lines[1 - (way % 2)][point];
    if (along[point] === target) return 0.7 + this.#ground[point];
    const side = way % 2 ? 1 : this.#columns;
    const isBeside = along[point - side] || along[point + side];
    const traffic = along[point] ? overlap : across && across !== target ? crossing : isBeside ? beside : 0;
    return 1 + this.#ground[point] + traffic;
  }

  /** The corners of an arrow's route. Each search that takes more than `effort` states gives way to a hastier one. */
  #route(arrow, effort) {
    const goals = new Map();
    for (const { tip, way, cost } of Router.#entrances(arrow.target, arrow.from)) {
      const [dx, dy] = Router.MOVES[way];
      const before = (moves) => this.#pointAt([tip[0] - moves * GRID * dx, tip[1] - moves * GRID * dy]);
      goals.set(4 * before(2) + way, { tip, cost: cost + this.#cost(before(1), way, arrow.target) });
    }
    let last = null;
    for (let haste = Router.HASTE; last === null; haste *= 3) {
      last = this.#search(arrow, goals, haste, haste > Router.COSTS.solid ? Infinity : effort);
    }
    const corners = [goals.get(last).tip];
    for (let state = last; this.#previous[state] >= 0; state = this.#previous[state]) {
      const point = state >> 2;
      const isTurn = this.#previous[state] >> 2 === point;
      if (isTurn) corners.push([GRID * (point % this.#columns), GRID * Math.floor(point / this.#columns)]);
    }
    return [arrow.from, ...corners.reverse()];
  }

  /**
   * The goal that is cheapest to reach, or null if that takes too much `effort`. `#previous` then leads back from it.
   * A state is 4 times a point, plus the way that the arrow faces. The distance to go is multiplied by `haste`.
   */
  #search({ exits, target }, goals, haste, effort) {
    const { MOVES, WAYS, COSTS } = Router;
    const [columns, spent, previous, stage] = [this.#columns, this.#spent, this.#previous, this.#stage];
    const [REACHED, DONE] = [++this.#stages, ++this.#stages];
    const goalColumns = [...goals.keys()].map((state) => (state >> 2) % columns);
    const goalRows = [...goals.keys()].map((state) => Math.floor((state >> 2) / columns));
    const queue = new PriorityQueue();
    const reach = (state, cost, before) => {
      if (stage[state] === DONE || (stage[state] === REACHED && cost >= spent[state])) return;
      stage[state] = REACHED;
      spent[state] = cost;
      previous[state] = before;
      const column = (state >> 2) % columns;
      const row = Math.floor((state >> 2) / columns);
      let toGo = Infinity;
      for (let goal = 0; goal < goalRows.length; goal++) {
        toGo = Math.min(toGo, Math.abs(goalColumns[goal] - column) + Math.abs(goalRows[goal] - row));
      }
      queue.add(state, cost + haste * toGo);
    };
    for (const { at, way } of exits) {
      const [point, facing] = [this.#pointAt(at), WAYS.indexOf(way)];
      reach(4 * point + facing, this.#cost(point, facing, target) + (way === "up" ? 2 : 0), -1);
    }
    while (effort-- > 0) {
      const state = queue.takeLeast();
      if (state < 0) return ~state; // a goal is queued again, as its complement, with the cost of its entrance added
      if (stage[state] === DONE) continue;
      stage[state] = DONE;
      const point = state >> 2;
      const facing = state & 3;
      if (goals.has(state)) queue.add(~state, spent[state] + goals.get(state).cost);
      reach(4 * point + ((facing + 1) % 4), spent[state] + COSTS.bend, state);
      reach(4 * point + ((facing + 3) % 4), spent[state] + COSTS.bend, state);
      const column = (point % columns) + MOVES[facing][0];
      const row = Math.floor(point / columns) + MOVES[facing][1];
      if (column >= 0 && column < columns && row >= 0 && row < this.#rows) {
        const next = row * columns + column;
        reach(4 * next + facing, spent[state] + this.#cost(next, facing, target), state);
      }
    }
    return null;
  }
}
