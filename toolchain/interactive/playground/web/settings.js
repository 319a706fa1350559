// The row of settings for a setup. Only those that apply to the program are shown.

import configuration from "./configuration.js";
import { element, sideBadge } from "./elements.js";

const TITLES = { machine: "Run", mode: "Mode", level: "Level", compiler: "Compiler", evaluator: "Evaluator" };
Object.assign(TITLES, { stack: "Stack", memory: "Memory", heap: "Pairs" });

const wording = (name, value) => (name === "level" ? `-O${value}` : value || "the program");

/** Whether a setting has an effect. `controls` is what the last run found out about the program. */
function applies(name, setup, controls) {
  const isScheme = !controls.machine;
  const compiles = isScheme && setup.mode !== "interpreted";
  return {
    machine: controls.machines.length > (controls.isScheme ? 0 : 1),
    mode: isScheme,
    level: compiles && setup.compiler === "standard",
    compiler: compiles,
    evaluator: isScheme && setup.mode !== "compiled",
    stack: !isScheme,
    memory: true,
    heap: setup.memory !== "ordinary",
  }[name];
}

/** The settings that apply to a setup, each as a short phrase, by name. */
export function phrasesOf(setup, controls) {
  const phrase = (name) =>
    ["mode", "level", "machine"].includes(name)
      ? wording(name, setup[name])
      : `${setup[name]} ${TITLES[name].toLowerCase()}`;
  const names = Object.keys(TITLES).filter((name) => applies(name, setup, controls));
  const inputs = controls.inputs.filter(([name]) => inputOf(setup, name));
  return [...names.map(phrase), ...inputs.map(([name]) => `${name} = ${inputOf(setup, name)}`)];
}

const inputOf = (setup, name) => (Object.hasOwn(setup.inputs, name) ? setup.inputs[name] : "");

function textField(value, onInput) {
  const field = Object.assign(element("input"), {
    value,
    spellcheck: false,
    autocapitalize: "off",
    autocomplete: "off",
  });
  const fit = () => field.style.setProperty("--length", (field.value || field.placeholder).length);
  field.oninput = () => {
    fit();
    onInput(field.value);
  };
  queueMicrotask(fit);
  return field;
}

export class SettingsRow {
  controls = { isScheme: true, machines: [], machine: "", inputs: [], takesExpression: true };

  #fields = {};
  #inputs = element("span", "inputs");

  /** The row changes `setup` in place, and then calls `onChange`. */
  constructor(setup, index, onChange) {
    Object.assign(this, { setup, onChange });
    for (const name of Object.keys(TITLES)) {
      const choose = (value) => {
        setup[name] = value;
        this.#showWhatApplies();
        onChange();
      };
      const field = name === "heap" ? textField(setup.heap, choose) : element("select");
      if (name !== "heap") field.onchange = () => choose(field.value);
      this.#fields[name] = Object.assign(field, { name });
      if (configuration.choices[name]) this.#offer(name, [...new Set([...configuration.choices[name], setup[name]])]);
    }
    const labels = Object.entries(TITLES).map(([name, title]) =>
      element("label", "", element("span", "", title), this.#fields[name]),
    );
    this.element = element("div", "setup", sideBadge(index), labels[0], this.#inputs, ...labels.slice(1));
    this.#showWhatApplies();
  }

  /** Follow the program. Fields are made again only if they have changed, so that they keep the focus. */
  follow(controls) {
    const differs = (name) => JSON.stringify(controls[name]) !== JSON.stringify(this.controls[name]);
    if (differs("machines") || differs("isScheme"))
      this.#offer("machine", [...(controls.isScheme ? [""] : []), ...controls.machines]);
    if (differs("inputs")) {
      const isEmpty = ([name, preset]) => !(preset || inputOf(this.setup, name));
      const filledFirst = controls.inputs.toSorted((a, b) => isEmpty(a) - isEmpty(b));
      this.#inputs.replaceChildren(...filledFirst.map((input) => this.#inputField(...input)));
    }
    this.#fields.machine.value = controls.machine;
    this.controls = controls;
    this.#showWhatApplies();
  }

  #offer(name, values) {
    this.#fields[name].replaceChildren(...values.map((value) => new Option(wording(name, value), value)));
    this.#fields[name].value = this.setup[name];
  }

  #inputField(name, preset) {
    const field = textField(inputOf(this.setup, name), (text) => {
      this.setup.inputs = { ...this.setup.inputs, [name]: text };
      this.onChange();
    });
    Object.assign(field, { placeholder: preset, title: `The value of ${name} when the machine starts` });
    return element("label", "", element("code", "", name), field);
  }

  #showWhatApplies() {
    for (const [name, field] of Object.entries(this.#fields)) {
      field.parentElement.hidden = !applies(name, this.setup, this.controls);
    }
  }
}
