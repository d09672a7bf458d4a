// The legend of chains, the key to the shadings, and what the brush holds.
import { element, lineSwatch, setText, whenChanged } from "./dom.js";
import { place } from "./readout.js";

const CHAINS_SPELLED_OUT = 8;

function brushSentence({ ranges, counts }, { series, size }) {
  const where = ranges.map((range) => range.map(place).join(" to ")).join(" and ");
  const total = counts.reduce((sum, count) => sum + count);
  const holds = `${where} hold${ranges.length > 1 ? "" : "s"} ${total}`;
  if (counts.length === 1) return `${holds} of ${size} value${size === 1 ? "" : "s"}`;
  const shares =
    counts.length > CHAINS_SPELLED_OUT
      ? `${Math.min(...counts)} to ${Math.max(...counts)} from each chain`
      : counts.map((count, i) => `${count} from ${series[i]?.label}`).join(", ");
  return `${holds} draw${total === 1 ? "" : "s"}: ${shares}`;
}

export function createKey(store) {
  const legend = element("div", "legend", { role: "group", "aria-label": "Isolate a chain" });
  const symbols = element("div", "symbols");
  const brushText = element("span");
  const clear = element("button", "link", { type: "button" }, "Clear");
  const yellow = element("span", "swatch swatch-part", { "aria-hidden": "true" });
  const highlighted = element("span", "highlighted", {}, yellow, "Those observations");
  const brushed = element("div", "brushed", { role: "status" }, brushText, highlighted, clear);
  clear.addEventListener("click", () => store.set("brush", null, { _brush_parts: null }));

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

  function update(picture) {
    const { series, key, panels } = picture;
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
    const held = store.get("_brush_counts");
    setText(brushText, held && brushSentence(held, picture));
    highlighted.hidden = !panels.some(({ readout }) => "bins" in readout);
    brushed.hidden = !store.get("brush") || brushText.hidden;
  }

  return { node: element("div", "key", {}, legend, symbols, brushed), update };
}
