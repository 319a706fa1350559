// Routing the arrows that cannot go straight, by A* search along the lines of a grid.
//
// Nothing is forbidden, so there is always a route. But it costs much more to pass through a box or some text than to
// go round it, and something to bend, to cross another arrow, or to run along one that leads somewhere else.

/* global GRID, clamp */
/* exported Router */

/** A binary heap of whole numbers, each with a priority. */
class PriorityQueue {
  #entries = [];

  get isEmpty() {
    return !this.#entries.length;
  }

  add(item, priority) {
    const entries = this.#entries;
    let at = entries.length;
    for (; at && entries[(at - 1) >> 1].priority > priority; at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = { item, priority };
  }

  takeLeast() {
    const entries = this.#entries;
    const [least, last] = [entries[0], entries.pop()];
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

  #columns;
  #rows;
  #ground;
  /** For horizontal lines and for vertical ones, the target of the arrow that passes through each point. */
  #lines = [new Map(), new Map()];

  /** Give each of a placement's arrows its `points`, if it has none. */
  static routeAll(placement) {
    const open = placement.arrows.filter((arrow) => !arrow.points);
    if (!open.length) return;
    const router = new Router(placement);
    const length = ({ from: [x, y], target }) => Math.abs(target.x - x) + Math.abs(target.y - y);
    for (const arrow of open.sort((a, b) => length(a) - length(b))) {
      arrow.points = router.#route(arrow);
      router.#occupy(arrow.points, arrow.target);
    }
  }

  constructor({ width, height, nodes, arrows }) {
    [this.#columns, this.#rows] = [width / GRID + 1, height / GRID + 1].map(Math.ceil);
    this.#ground = new Float32Array(this.#columns * this.#rows);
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
      if (node.kind === "box" && node.object.kind !== "pair")
        this.#cover({ x: x + 18, y: y - 12, width: 42, height: 12 }, frame);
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
        this.#lines[Number(isVertical)].set(point, target);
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
    const [along, across] = [this.#lines[way % 2], this.#lines[1 - (way % 2)]];
    if (along.get(point) === target) return 0.7 + this.#ground[point];
    const side = way % 2 ? 1 : this.#columns;
    const isBeside = along.has(point - side) || along.has(point + side);
    const isCrossing = across.has(point) && across.get(point) !== target;
    return 1 + this.#ground[point] + (along.has(point) ? overlap : isCrossing ? crossing : isBeside ? beside : 0);
  }

  /** The corners of an arrow's cheapest route. A state of the search is a point and the way that the arrow faces. */
  #route({ from, exits, target }) {
    const { MOVES, WAYS, COSTS, HASTE } = Router;
    const columns = this.#columns;
    const goals = new Map();
    for (const entrance of Router.#entrances(target, from)) {
      const [dx, dy] = MOVES[entrance.way];
      const [last, point] = [1, 2].map((back) =>
        this.#pointAt([entrance.tip[0] - back * GRID * dx, entrance.tip[1] - back * GRID * dy]),
      );
      goals.set(4 * point + entrance.way, {
        ...entrance,
        cost: entrance.cost + this.#cost(last, entrance.way, target),
      });
    }
    const ends = [...goals.keys()].map((state) => [(state >> 2) % columns, Math.floor((state >> 2) / columns)]);
    const [spent, previous, done, queue] = [new Map(), new Map(), new Set(), new PriorityQueue()];
    const FINISHED = -1;
    const reach = (state, cost, before) => {
      if (cost >= (spent.get(state) ?? Infinity) || done.has(state)) return;
      spent.set(state, cost);
      previous.set(state, before);
      const [column, row] = [(state >> 2) % columns, Math.floor((state >> 2) / columns)];
      let toGo = state === FINISHED ? 0 : Infinity;
      for (const [x, y] of ends) toGo = Math.min(toGo, Math.abs(x - column) + Math.abs(y - row));
      queue.add(state, cost + HASTE * toGo);
    };
    for (const { at, way } of exits) {
      const [point, facing] = [this.#pointAt(at), WAYS.indexOf(way)];
      reach(4 * point + facing, this.#cost(point, facing, target) + (way === "up" ? 2 : 0), null);
    }
    while (!queue.isEmpty) {
      const state = queue.takeLeast();
      if (state === FINISHED) break;
      if (done.has(state)) continue;
      done.add(state);
      const [point, facing, cost] = [state >> 2, state & 3, spent.get(state)];
      if (goals.has(state)) reach(FINISHED, cost + goals.get(state).cost, state);
      for (const turn of [1, 3]) reach(4 * point + ((facing + turn) % 4), cost + COSTS.bend, state);
      const [column, row] = [(point % columns) + MOVES[facing][0], Math.floor(point / columns) + MOVES[facing][1]];
      if (column >= 0 && column < columns && row >= 0 && row < this.#rows) {
        const next = row * columns + column;
        reach(4 * next + facing, cost + this.#cost(next, facing, target), state);
      }
    }
    const corners = [goals.get(previous.get(FINISHED)).tip];
    for (let state = previous.get(FINISHED); previous.get(state) !== null; state = previous.get(state)) {
      const point = state >> 2;
      if (previous.get(state) >> 2 === point)
        corners.push([GRID * (point % columns), GRID * Math.floor(point / columns)]);
    }
    return [from, ...corners.reverse()];
  }
}
