/** An element with properties and children. Strings become text nodes, so no name is ever parsed as markup. */
export function element(tag, { style, ...properties } = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  Object.assign(made.style, style); // a page's content security policy may forbid style attributes, but not this
  made.append(...children);
  return made;
}

/** Send `biplot-<what>` up from an element, and out of any shadow root that holds it. */
export function tell(source, what, detail) {
  source.dispatchEvent(new CustomEvent(`biplot-${what}`, { detail, bubbles: true, composed: true }));
}
