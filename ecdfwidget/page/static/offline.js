// Stand in for the kernel in a saved page, with pictures that were all made ahead.
import { render } from "./main.js";
import { place } from "./readout.js";
import { gunzipped } from "./vega.js";

const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

async function savedModel(content) {
  const { state, pictures, specs } = await gunzipped(decoded(content.described)).json();
  const numbers = new Float64Array(await gunzipped(decoded(content.numbers)).arrayBuffer());
  const runtime = new Map([["bundle", decoded(content.bundle)], ["specs", specs]]);
  const [byName, listeners] = [new Map(pictures), new EventTarget()];

  function choosePicture() {
    const picture = byName.get(state.variable);
    const offered = picture.panels.map(({ view }) => view);
    state.views = state.views.filter((view) => offered.includes(view));
    if (!state.views.length) state.views = ["difference"];
    if (state.isolated >= picture.series.length) state.isolated = null;
    const shown = (view) => state.views.includes(view);
    const panels = picture.panels.filter(({ view }) => shown(view));
    const key = picture.key.filter(({ views }) => views.some(shown));
    state._picture = { ...picture, panels, key, numbers, madeFor: {} };
  }

  Object.assign(state, { _offline: true, _runtime: "saved", _runtime_hash: "saved" });
  choosePicture();
  return {
    widget_manager: { get_model: () => runtime },
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      if (name === "variable" || name === "views") choosePicture();
      if (name === "brush") state._brush_text = value?.map(place).join(" to ");
      listeners.dispatchEvent(new Event(`change:${name}`));
    },
    save_changes() {},
    on: (event, listen) => listeners.addEventListener(event, listen),
    off: (event, listen) => listeners.removeEventListener(event, listen),
  };
}

const savedContent = JSON.parse(document.getElementById("content").textContent);
render({ model: await savedModel(savedContent), el: document.body });
