// Build elements without innerHTML, so that whatever a user named stays text.

export function element(tag, className = "", attributes = {}, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className.replace(/\S+/g, "ecdfw-$&");
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Hides an element without text, and leaves equal text alone so that a selection survives.
export function setText(node, text) {
  if (node.textContent !== (text ?? "")) node.textContent = text ?? "";
  node.hidden = !text;
}

// Wraps `draw` so that it runs only for a value that differs from the last.
export function whenChanged(draw) {
  let last;
  return (value) => {
    const fingerprint = JSON.stringify(value);
    if (fingerprint !== last) draw(value);
    last = fingerprint;
  };
}

export function statusIcon(status) {
  const sign = { pass: "✓", fail: "✕", inconclusive: "?", chance: "○", skipped: "–" }[status];
  return element("span", "icon", { "aria-hidden": "true", "data-status": status }, sign);
}

export function lineSwatch({ colour, dash }) {
  const swatch = element("span", "swatch line", { "aria-hidden": "true" });
  const [on, off] = dash;
  swatch.style.background = `repeating-linear-gradient(90deg, ${colour} 0 ${on}px, transparent 0 ${on + off}px)`;
  return swatch;
}

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

// Keeps a key from scrolling the page and from the notebook's own shortcuts.
export function consume(event) {
  event.preventDefault();
  event.stopPropagation();
}

// Jupyter sees a key first, and skips its shortcuts only if the focused element is marked. Mark it
// for plain keys, and leave the notebook its chords, such as those that save and run.
export function claimPlainKeys(root, signal) {
  const mark = (event) => {
    const [target] = event.composedPath();
    if (!(target instanceof Element) || !root.contains(target)) return;
    const chord = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    target.toggleAttribute("data-lm-suppress-shortcuts", !chord);
  };
  window.addEventListener("keydown", mark, { capture: true, signal });
}
