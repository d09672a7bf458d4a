// The legend of chains, the key to the shadings, and what the brush holds.
import { element, setText, whenChanged } from "./dom.js";

export function lineSwatch({ colour, dash }) {
  const swatch = element("span", "swatch line", { "aria-hidden": "true" });
  const [on, off] = dash;
  swatch.style.background = `repeating-linear-gradient(90deg, ${colour} 0 ${on}px, transparent 0 ${on + off}px)`;
  return swatch;
}

export function createKey(store) {
  const legend = element("div", "legend", { role: "group", "aria-label": "Isolate a chain" });
  const symbols = element("div", "symbols");
  const brushText = element("span");
  const clear = element("button", "link", { type: "button" }, "Clear");
  const brushed = element("div", "brushed", { role: "status" }, brushText, clear);
  clear.addEventListener("click", () => store.set("brush", null));

  const drawLegend = whenChanged((named) => {
    const buttons = named.map(({ i, ...line }) => {
      const sign = element("span", "leaves", { "aria-hidden": "true" }, "✕");
      const button = element("button", "chain", { type: "button" }, lineSwatch(line), line.label, sign);
      button.addEventListener("click", () => {
        store.set("isolated", store.get("isolated") === i ? null : i);
      });
      return button;
    });
    legend.replaceChildren(...buttons);
  });
  const drawSymbols = whenChanged((entries) => {
    const nodes = entries.map(({ symbol, text }) => {
      const swatch = element("span", `swatch swatch-${symbol}`, { "aria-hidden": "true" });
      return element("span", "symbol", { "data-symbol": symbol }, swatch, text);
    });
    symbols.replaceChildren(...nodes);
  });

  function update({ series, key }) {
    // The buttons outlive a change of verdict, and so does the keyboard's focus on one.
    const named = series.map((line, i) => ({ ...line, i })).filter((line) => line.named);
    drawLegend(named.map(({ leaves, ...line }) => line));
    legend.hidden = series.length < 2;
    const isolated = store.get("isolated");
    named.forEach(({ label, leaves, i }, place) => {
      const button = legend.children[place];
      const name = leaves ? `${label}, leaves the band` : label;
      button.setAttribute("aria-pressed", isolated === i);
      button.setAttribute("aria-label", name);
      button.title = `${name}. Click to ${isolated === i ? "show all chains" : "isolate it"}.`;
      button.toggleAttribute("data-leaves", leaves);
      button.toggleAttribute("data-dimmed", isolated !== null && isolated !== i);
    });
    symbols.toggleAttribute("data-single", series.length === 1);
    drawSymbols(key);
    setText(brushText, store.get("_brush_text"));
    brushed.hidden = !store.get("brush") || brushText.hidden;
  }

  return { node: element("div", "key", {}, legend, symbols, brushed), update };
}
