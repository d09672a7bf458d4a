// The inputs of a saved playground. Only some settings have a frame, so a move goes to the nearest
// that has, and the inputs always show the setting that is drawn.
import { element } from "./dom.js";

// To move a second input is as bad as to miss the wanted value by this share of a slider's length.
const SECOND_MOVE = 0.125;

// A setting is the place of each input's value. The result is an index into `settings`.
function nearestSetting(inputs, settings, current, moved, place, mustAdvance) {
  const gap = (i, from, to) => {
    if (from === to) return 0;
    const { kind, labels } = inputs[i];
    if (kind === "sample") return i === moved ? Infinity : 1e-4;
    if (kind === "menu") return i === moved ? Infinity : 1;
    return Math.abs(from - to) / (labels.length - 1) + (i === moved ? 0 : SECOND_MOVE);
  };
  const side = (to) => Math.sign(to - current[moved]);
  let [best, least] = [settings.indexOf(current), Infinity];
  settings.forEach((setting, index) => {
    if (mustAdvance && side(setting[moved]) !== side(place)) return;
    const distance = setting.reduce((sum, to, i) => sum + gap(i, i === moved ? place : current[i], to), 0);
    if (distance < least) [best, least] = [index, distance];
  });
  return best;
}

function sliderInput({ name, labels }, move) {
  const attributes = { type: "range", min: 0, max: labels.length - 1, "aria-label": name };
  const [input, value] = [element("input", "", attributes), element("span", "value")];
  // A key moves by one place, and would never get past a place that has no frame.
  let byKey = false;
  input.addEventListener("keydown", () => (byKey = true));
  input.addEventListener("pointerdown", () => (byKey = false));
  input.addEventListener("input", () => move(Number(input.value), byKey));
  // Or the sliders would shift under the pointer as a label grows.
  value.style.minWidth = `${Math.max(...labels.map((label) => label.length))}ch`;
  const show = (place) => {
    input.value = place;
    input.setAttribute("aria-valuetext", (value.textContent = labels[place]));
  };
  return { node: element("label", "control", {}, name, input, value), show };
}

function menuInput({ name, labels }, move) {
  const select = element("select", "", { "aria-label": name }, ...labels.map((label) => new Option(label)));
  select.addEventListener("change", () => move(select.selectedIndex));
  return { node: element("label", "control", {}, name, select), show: (place) => (select.selectedIndex = place) };
}

// `stored` gives the places of the samples that the present setting has.
function sampleInput({ labels }, move, stored) {
  const [button, value] = [element("button", "", { type: "button" }, "New sample"), element("span", "value")];
  let shown = 0;
  button.addEventListener("click", () => {
    const places = stored().length > 1 ? stored() : [0, 1];
    move(places.find((place) => place > shown) ?? places[0]);
  });
  const show = (place) => (value.textContent = `sample ${labels[(shown = place)]} of ${stored().length}`);
  return { node: element("span", "control", {}, button, value), show };
}

export function createInputs({ inputs, settings }, showFrame) {
  let current = settings[0];
  const status = element("div", "context", { role: "status" });
  const controls = inputs.map((input, moved) => {
    const move = async (place, mustAdvance) => {
      const [before, index] = [current, nearestSetting(inputs, settings, current, moved, place, mustAdvance)];
      current = settings[index];
      const others = inputs.flatMap(({ name, labels }, i) =>
        i === moved || current[i] === before[i] ? [] : [`${name} ${labels[current[i]]}`],
      );
      if (current !== before) status.textContent = others.length ? `Nearest stored setting: ${others.join(", ")}.` : "";
      showSetting();
      node.setAttribute("aria-busy", true);
      try {
        await showFrame(index ? String(index) : "start");
        if (current === settings[index]) node.setAttribute("aria-busy", false);
      } catch {
        status.textContent = "The picture for this setting could not be loaded. Check the connection and try again.";
      }
    };
    const differsOnlyHere = (setting) => setting.every((place, i) => i === moved || place === current[i]);
    const stored = () => settings.filter(differsOnlyHere).map((setting) => setting[moved]).sort((a, b) => a - b);
    return { slider: sliderInput, menu: menuInput, sample: sampleInput }[input.kind](input, move, stored);
  });
  const showSetting = () => controls.forEach((control, i) => control.show(current[i]));
  showSetting();
  const node = element("div", "inputs", { "aria-busy": false }, ...controls.map((control) => control.node), status);
  return node;
}
