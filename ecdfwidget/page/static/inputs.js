// The sliders of a saved playground. It has a frame for each position of each slider alone.
import { element } from "./dom.js";

export function createInputs(inputs, showFrame) {
  const sliders = inputs.map(({ name, labels, start }, which) => {
    const attributes = { type: "range", min: 0, max: labels.length - 1, "aria-label": name };
    const [input, value] = [element("input", "", attributes), element("span", "value")];
    const moveTo = (place) => {
      input.value = place;
      input.setAttribute("aria-valuetext", (value.textContent = labels[place]));
    };
    input.addEventListener("input", () => {
      const place = Number(input.value);
      for (const slider of sliders) slider.reset();
      moveTo(place);
      showFrame(place === start ? "start" : `${which} ${place}`);
    });
    // Or the sliders would shift under the pointer as a label grows.
    value.style.minWidth = `${Math.max(...labels.map((label) => String(label).length))}ch`;
    moveTo(start);
    return { node: element("label", "control", {}, name, input, value), reset: () => moveTo(start) };
  });
  const words = "On this page one slider moves at a time. In the notebook they combine.";
  const caveat = sliders.length > 1 ? element("div", "context", {}, words) : "";
  return element("div", "inputs", {}, ...sliders.map(({ node }) => node), caveat);
}
