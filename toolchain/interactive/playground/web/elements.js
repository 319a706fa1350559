// Finding and making elements. Every text that the playground shows goes through `element`, and so stays text.

export const find = (selector, within = document) => within.querySelector(selector);
export const findAll = (selector, within = document) => [...within.querySelectorAll(selector)];
export const counted = (number) => number.toLocaleString("en-US");

/** A new element. Strings among the children become text, never markup, and children that are false are left out. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

export function button(className, action, ...children) {
  return Object.assign(element("button", className, ...children), { type: "button", onclick: action });
}

/** The badge of the first setup or the second. */
export const sideBadge = (index) => element("span", index ? "side b" : "side", "AB"[index]);

/** Show a message across the page, with buttons for some `actions`, by their labels. With no message, hide it. */
export function notify(message, actions = { Dismiss() {} }) {
  const choices = Object.entries(actions).map(([label, action]) => {
    const choose = () => {
      notify(null);
      action();
    };
    return button("", choose, label);
  });
  find("#notice").replaceChildren(element("span", "", message), ...choices);
  find("#notice").hidden = !message;
}
