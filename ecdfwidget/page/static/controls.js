// The widget's own controls. Each shows only where it applies.
import { element, whenChanged } from "./dom.js";

const CONFIDENCE_LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999];
const SLIDER_BINS = 100;
const METHOD_NAMES = {
  blocks: "Block permutation",
  thin: "Thinning",
  independent: "Independent draws",
  band: "Simultaneous band",
  pot: "POT",
  piet: "PIET",
};
const OVERLAY_NAMES = { pointwise: "Pointwise band", independent: "Independent-draws band" };

function labelled(trait, text, input, ...more) {
  input.setAttribute("aria-label", text);
  const caption = element("span", "caption", {}, text);
  return element("label", "control", { "data-trait": trait }, caption, input, ...more);
}

function heeded(offer, views, trait) {
  return offer.views.some(({ name, controls }) => views.includes(name) && controls.includes(trait));
}

function menu(store, trait, text, parse, optionsOf) {
  const select = element("select");
  const node = labelled(trait, text, select);
  select.addEventListener("change", () => store.set(trait, parse(select.value)));
  const fill = whenChanged((options) => {
    select.replaceChildren(...options.map(([value, name]) => new Option(name, value)));
    node.hidden = options.length < 2;
  });
  const update = (offer) => {
    fill(optionsOf(offer));
    select.value = store.get(trait);
  };
  return { node, update };
}

function confidenceMenu(store) {
  const levels = new Set(CONFIDENCE_LEVELS);
  return menu(store, "prob", "Confidence level", Number, () => {
    if (store.get("prob") !== null) levels.add(store.get("prob"));
    const percent = (level) => `${Number((100 * level).toPrecision(10))}%`;
    return [...levels].sort((a, b) => a - b).map((level) => [level, percent(level)]);
  });
}

function methodMenu(store) {
  const options = ({ methods }) => methods.map((name) => [name, METHOD_NAMES[name] ?? name]);
  return menu(store, "method", "Method", String, options);
}

function partnerMenu(store) {
  let [listing, options] = [null, []];
  const choice = menu(store, "partner", "Against", String, () => options);
  const update = (offer, views) => {
    const canChoose = offer.partners || !store.get("_offline");
    if (!canChoose || !heeded(offer, views, "partner")) return (choice.node.hidden = true);
    if (offer.partners) options = offer.partners.map((name) => [name, name]);
    else if (listing !== store.get("_listing")) {
      listing = store.get("_listing");
      options = listing.sorts.given.order.map((index) => Array(2).fill(listing.names[index]));
    }
    choice.update(offer);
    for (const option of choice.node.querySelector("select").options) {
      if (option.disabled !== (option.value === store.get("variable"))) option.disabled = !option.disabled;
    }
    choice.node.hidden = false;
  };
  return { node: choice.node, update };
}

function thinField(store) {
  const input = element("input", "", { type: "number", min: 1, step: 1 });
  const node = labelled("thin", "Thin by", input);
  node.title = "Keep every n-th draw. Empty the field to choose n automatically.";
  const commit = () => store.set("thin", input.value === "" ? null : Number(input.value));
  input.addEventListener("change", commit);
  // In JupyterLab, the Enter key causes no change event.
  input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
  const show = whenChanged((thin) => (input.value = thin ?? "")); // else typing would be undone
  const update = (offer) => {
    node.hidden = store.get("method") !== "thin";
    input.max = offer.maxThin;
    input.placeholder = store.get("thin") === null && offer.thin ? `auto: ${offer.thin}` : "auto";
    show(store.get("thin"));
  };
  return { node, update };
}

function binSlider(store) {
  const input = element("input", "", { type: "range", step: 1 });
  const output = element("span", "value", { "aria-hidden": "true" });
  const node = labelled("bins", "Bins", input, output);
  input.addEventListener("input", () => store.set("bins", Number(input.value)));
  let most = SLIDER_BINS;
  const update = (offer, views) => {
    const bins = store.get("bins");
    most = Math.max(most, bins);
    node.hidden = !heeded(offer, views, "bins") || offer.maxBins <= 2;
    Object.assign(input, { min: Math.min(2, bins), max: Math.min(most, offer.maxBins), value: bins });
    output.textContent = bins;
  };
  return { node, update };
}

function overlayBox(store, trait) {
  const input = element("input", "", { type: "checkbox" });
  const node = element("label", "control", { "data-trait": trait }, input, OVERLAY_NAMES[trait]);
  input.addEventListener("change", () => store.set(trait, input.checked));
  const update = (offer, views) => {
    node.hidden = !(offer.overlays.includes(trait) && heeded(offer, views, trait));
    input.checked = store.get(trait);
  };
  return { node, update };
}

function overlayBoxes(store) {
  const boxes = Object.keys(OVERLAY_NAMES).map((trait) => overlayBox(store, trait));
  const node = element("div", "overlays", {}, ...boxes.map((box) => box.node));
  const update = (offer, views) => {
    for (const box of boxes) box.update(offer, views);
    node.hidden = boxes.every((box) => box.node.hidden);
  };
  return { node, update };
}

function viewButtons(store) {
  const node = element("div", "views", { role: "group", "aria-label": "Views", "data-trait": "views" });
  const fill = whenChanged((offered) => {
    const names = offered.map(({ name }) => name);
    const buttons = offered.map(({ name: view, label }) => {
      const button = element("button", "", { type: "button" }, label);
      button.addEventListener("click", () => {
        const views = names.filter((name) => store.get("views").includes(name) !== (name === view));
        if (views.length) store.set("views", views);
      });
      return button;
    });
    node.replaceChildren(...buttons);
  });
  const update = (offer, views) => {
    fill(offer.views);
    offer.views.forEach(({ name }, i) => {
      node.children[i].setAttribute("aria-pressed", views.includes(name));
      node.children[i].setAttribute("aria-disabled", views.length === 1 && views[0] === name);
    });
  };
  return { node, update };
}

export function createControls(store) {
  const needPython = [confidenceMenu, binSlider, methodMenu, thinField, overlayBoxes];
  const controls = [viewButtons, partnerMenu, ...(store.get("_offline") ? [] : needPython)].map((make) => make(store));
  return {
    node: element("div", "controls", {}, ...controls.map((control) => control.node)),
    update({ offer }) {
      for (const control of controls) control.update(offer, store.get("views") ?? []);
    },
  };
}
