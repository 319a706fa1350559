// What the player steps by: an instruction, or a source expression. expression_steps.py finds the expressions.

/* global choices, clamp, find, lastWhere, onKeys */
/* exported Stepper */

class Stepper {
  #expressions;
  #stops;
  #last;

  /** `expressions` has a [step, range] for each stop. Code that has none, such as a machine's, gets no `control`. */
  constructor(expressions, last, control) {
    [this.#expressions, this.#last] = [expressions, last];
    this.#stops = [...new Set([0, ...expressions.map(([step]) => step), last])];
    control.hidden = !expressions.length;
    const [byInstruction, byExpression] = [find("#by-instruction"), find("#by-expression")];
    const choose = (isByExpression) => {
      choices.isByExpression = isByExpression;
      [byInstruction.ariaPressed, byExpression.ariaPressed] = [!isByExpression, isByExpression];
    };
    const toggle = () => choose(!choices.isByExpression);
    byInstruction.onclick = () => choose(false);
    byExpression.onclick = () => choose(true);
    onKeys(document, { e: toggle, E: toggle });
    choose(Boolean(choices.isByExpression));
  }

  get isByExpression() {
    return choices.isByExpression && this.#expressions.length > 0;
  }

  /** The step that is `count` units after this one, or before it if that is negative. */
  after(step, count) {
    if (!this.isByExpression) return clamp(step + count, 0, this.#last);
    const stops = this.#stops;
    const latest = lastWhere(stops.length, (each) => stops[each] <= step);
    const isBetween = stops[latest] < step;
    return stops[clamp(latest + count + (count < 0 && isBetween ? 1 : 0), 0, stops.length - 1)];
  }

  /** The range of the expression that is being run at a step, if there is one. */
  expressionAt(step) {
    const all = this.#expressions;
    const [since, range] = all[lastWhere(all.length, (each) => all[each][0] <= step)] ?? [];
    return since <= step ? range : null;
  }
}
