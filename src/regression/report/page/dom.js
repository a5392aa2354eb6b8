// Helpers that build DOM elements. Strings become text nodes, so no name or message is ever parsed
// as markup.

function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  node.append(...children.filter(Boolean));
  return node;
}

function button(text, hint, action) {
  return Object.assign(element("button", text), {type: "button", title: hint, onclick: action});
}

const byId = id => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
