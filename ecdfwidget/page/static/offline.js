// Stand in for the kernel in a saved page, with pictures that were all made ahead.
import { element } from "./dom.js";
import { createInputs } from "./inputs.js";
import { render } from "./main.js";
import { against, countsInBrush } from "./saved.js";
import { gunzipped } from "./vega.js";

async function savedModel(content, { state, specs }, byName) {
  const numbers = new Float64Array(await gunzipped(content.numbers).arrayBuffer());
  const runtime = new Map([["bundle", content.bundle], ["specs", specs]]);
  const listeners = new EventTarget();

  let chosenPartner = null;
  const current = () => byName.get(state.variable ?? "start");

  // A chosen partner gives way while it is the variable itself, or has other draws.
  function withPartner(picture) {
    const pairs = picture.panels.find(({ view }) => view === "pairs");
    if (!pairs || !picture.asPartner) return picture;
    const [, usual] = pairs.readout.names;
    const alike = [...byName.keys()].filter((name) => byName.get(name).asPartner?.group === picture.asPartner.group);
    state.partner = alike.includes(chosenPartner) && chosenPartner !== picture.name ? chosenPartner : usual;
    const drawn = state.partner === usual ? pairs : against(pairs, byName.get(state.partner), numbers);
    const panels = picture.panels.map((panel) => (panel === pairs ? drawn : panel));
    return { ...picture, panels, offer: { ...picture.offer, partners: [...new Set([...alike, usual])] } };
  }

  function countBrushed() {
    const ranges = state._brush_parts ?? [state.brush];
    state._brush_counts = state.brush && countsInBrush({ numbers, ...current() }, ranges);
  }

  function choosePicture() {
    const picture = withPartner(current());
    if (picture.series.length > 1) state._brush_parts = null;
    const offered = picture.panels.map(({ view }) => view);
    const buttons = picture.offer.views.filter(({ name }) => offered.includes(name));
    state.views = state.views.filter((view) => offered.includes(view));
    if (!state.views.length) state.views = ["difference"];
    if (state.isolated >= picture.series.length) state.isolated = null;
    const shown = (view) => state.views.includes(view);
    const panels = picture.panels.filter(({ view }) => shown(view));
    const key = picture.key.filter(({ views }) => views.some(shown));
    state._picture = { numbers, ...picture, panels, key, madeFor: {}, offer: { ...picture.offer, views: buttons } };
  }

  Object.assign(state, { _offline: true, _runtime: "saved", _runtime_hash: "saved" });
  choosePicture();
  return {
    widget_manager: { get_model: () => runtime },
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      if (name === "partner") chosenPartner = value;
      if (["variable", "views", "partner"].includes(name)) choosePicture();
      countBrushed();
      listeners.dispatchEvent(new Event(`change:${name}`));
    },
    save_changes() {},
    on: (event, listen) => listeners.addEventListener(event, listen),
    off: (event, listen) => listeners.removeEventListener(event, listen),
  };
}

// From a script, since a page that is opened from disk may not fetch a file.
async function loadNumbers(file) {
  const script = document.head.appendChild(element("script", "", { src: file }));
  await new Promise((onload, onerror) => Object.assign(script, { onload, onerror }));
  return new Float64Array(await gunzipped(script.numbers).arrayBuffer());
}

// Shows the frame that was last asked for, once the file with its numbers has come.
function frameLoader(byName, show) {
  const parts = new Map();
  let wanted;
  return async (name) => {
    const picture = byName.get((wanted = name));
    if (picture.part) {
      if (!parts.has(picture.part)) parts.set(picture.part, loadNumbers(picture.part));
      try {
        picture.numbers = await parts.get(picture.part);
      } catch (problem) {
        parts.delete(picture.part);
        throw problem;
      }
    }
    if (name === wanted) show(name);
  };
}

async function openSavedPage() {
  const content = JSON.parse(document.getElementById("content").textContent);
  const described = await gunzipped(content.described).json();
  const byName = new Map(described.pictures);
  let showFrame;
  if (byName.get("start")?.png) {
    const image = document.body.appendChild(element("img", "fallback"));
    showFrame = (name) => {
      const { png, text, width } = byName.get(name);
      Object.assign(image, { src: `data:image/png;base64,${png}`, alt: text, width });
    };
    showFrame("start");
  } else {
    const model = await savedModel(content, described, byName);
    render({ model, el: document.body });
    showFrame = frameLoader(byName, (name) => model.set("variable", name));
  }
  if (!described.inputs) return;
  document.body.classList.add("ecdfw-playground");
  document.body.prepend(createInputs(described, showFrame));
  // The site says which theme its reader has chosen, which need not be the system's.
  window.addEventListener("message", ({ source, data }) => {
    if (source === window.parent && data.colorScheme) document.documentElement.style.colorScheme = data.colorScheme;
  });
  // It asks the site for the room that it needs. A page opened from disk may not reach into it.
  const askForRoom = () => window.parent.postMessage({ height: document.body.offsetHeight + 12 }, "*");
  new ResizeObserver(askForRoom).observe(document.body);
}

await openSavedPage();
