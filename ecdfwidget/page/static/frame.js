// What every view has: a plot under a transparent surface that carries crosshair, brush and
// readout. Those are plain elements, so moving the pointer never repaints a canvas.
import { clamp, element, setText } from "./dom.js";
import { Plot } from "./plot.js";
import { readoutNodes, readoutSentence } from "./readout.js";

const DRAG_PIXELS = 4;
const AXIS_PIXELS = 20;

export class Frame {
  #plot = new Plot();
  #title = element("div", "panel-title");
  #xTitle = element("div", "x-title");
  #tip = element("div", "tip", { hidden: "" });
  surface = element("div", "surface", { tabindex: 0, role: "application" }, this.#tip);
  stage = element("div", "stage", {}, this.#plot.node, this.surface);
  width = 0; // of the stage, kept by Panels: reading it between writes would force a layout
  readout = null;
  series = [];

  // `links` is shared by the panels of a widget: see Panels.
  constructor({ view, wide, axis }, links, keyHelp) {
    Object.assign(this, { view, kind: axis, links, keyHelp });
    const parts = [this.#title, this.stage, this.#xTitle];
    this.node = element("div", "panel", { "data-view": view }, ...parts);
    this.node.toggleAttribute("data-wide", wide);
    this.on("pointerleave", () => links.leave(this));
    this.on("blur", () => links.leave(this));
  }

  on(type, listener) {
    this.surface.addEventListener(type, listener);
  }

  // Where a pointer is, as shares of the plot's width and, from the bottom, of its height.
  shares(event) {
    const box = this.surface.getBoundingClientRect();
    const across = (event.clientX - box.left) / box.width;
    return [across, (box.bottom - event.clientY) / box.height].map((share) => clamp(share, 0, 1));
  }

  // A drag along `coordinate` previews, and then selects, the range that `rangeOf` makes of it.
  selectByDrag(coordinate, rangeOf, point) {
    let press = null;
    const dragged = (event) =>
      Math.abs(event[coordinate] - press[coordinate]) < DRAG_PIXELS
        ? null
        : rangeOf(this.shares(press), this.shares(event));
    this.on("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = event;
      this.surface.setPointerCapture(event.pointerId);
      point(this.shares(event));
    });
    this.on("pointermove", (event) => {
      point(this.shares(event));
      if (press) this.links.preview(dragged(event));
    });
    this.on("pointerup", (event) => {
      if (press) this.links.select(dragged(event));
      press = null;
    });
    this.on("pointercancel", () => {
      press = null;
      this.links.preview(undefined);
    });
  }

  label(panel, picture, height) {
    setText(this.#title, panel.title);
    setText(this.#xTitle, panel.x_title);
    this.readout = panel.readout;
    this.series = picture.series;
    this.stage.style.setProperty("--ecdfw-height", `${height}px`);
    const verdict = `${picture.label}: ${picture.claim}`;
    const description = [`${panel.title} against ${panel.x_title}.`, verdict, picture.details];
    this.surface.setAttribute("aria-roledescription", "chart");
    const label = [...description, this.keyHelp].filter(Boolean).join(" ");
    this.surface.setAttribute("aria-label", label);
  }

  async draw(makeView, panel, signals) {
    const width = (this.width ||= this.stage.clientWidth);
    if (!width) return; // out of sight; a resize follows when it comes back
    await this.#plot.draw(makeView, panel, width, signals);
    for (const [side, pixels] of Object.entries(this.#plot.padding)) {
      this.node.style.setProperty(`--ecdfw-${side}`, `${pixels}px`);
    }
  }

  // Under the crosshair or else above it, where it hides no curve, but never beyond the widget.
  showTip(readout, x, spoken) {
    this.#tip.hidden = !readout;
    this.#tip.replaceChildren(...(readout ? readoutNodes(readout) : []));
    if (!readout) return;
    const box = this.surface.getBoundingClientRect();
    const limit = this.node.closest(".ecdfw-root").getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.#tip;
    const left = clamp(box.left + x * box.width - width / 2, limit.left, limit.right - width);
    let top = box.bottom + AXIS_PIXELS;
    if (top + height > limit.bottom) {
      const above = box.top - height - 4;
      top = above >= limit.top ? above : limit.bottom - height;
    }
    this.#tip.style.translate = `${Math.round(left - box.left)}px ${Math.round(top - box.top)}px`;
    if (spoken) this.links.say(readoutSentence(readout));
  }

  close() {
    this.#plot.close();
    this.node.remove();
  }
}

export function stretch(node, range, start = "left", size = "width") {
  node.hidden = !range;
  if (!range) return;
  node.style[start] = `${100 * range[0]}%`;
  node.style[size] = `${100 * (range[1] - range[0])}%`;
}

// How many places a key moves along `count` of them; undefined for any other key.
export function keyMove(event, count) {
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  const page = Math.ceil(count / 10);
  const moves = { ArrowLeft: -1, ArrowRight: 1, PageDown: -page, PageUp: page };
  return { ...moves, Home: -Infinity, End: Infinity }[event.key];
}
