// The marker on the trace that sets how many first draws are discarded.
import { clamp, consume, element } from "./dom.js";
import { keyMove } from "./frame.js";

// `shareOf` tells how far across the plot a pointer is.
export function createStartMarker(store, shareOf) {
  const count = element("span", "start-count");
  const attributes = { role: "slider", tabindex: 0, "aria-label": "Draws to discard" };
  const handle = element("div", "start", { ...attributes, "aria-valuemin": 0 }, count);
  handle.title = "Drag to discard the first draws and redo the check";
  const preview = element("div", "start-preview");
  const node = element("div", "start-track", {}, preview, handle);
  let [last, most] = [1, 0];
  let moved = null; // the whole fit is redone, so the kernel hears of a move only when it ends
  let grip = 0; // how far from the line the marker was taken hold of, in draws

  const discarded = () => moved ?? store.get("discard") ?? 0;

  function show() {
    const discard = discarded();
    const share = `${(100 * Math.min(discard, last)) / last}%`;
    handle.style.left = share;
    preview.style.width = moved === null ? 0 : share;
    handle.setAttribute("aria-valuenow", discard);
    handle.setAttribute("aria-valuemax", most);
    handle.toggleAttribute("data-late", discard > last / 2);
    count.textContent = discard ? `discard ${discard}` : "drag to discard";
  }

  function move(discard) {
    moved = clamp(Math.round(discard), 0, most);
    show();
  }

  function finish(keep) {
    if (keep && moved !== null) store.set("discard", moved);
    moved = null;
    show();
  }

  handle.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    grip = shareOf(event) * last - discarded();
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", (event) => {
    if (handle.hasPointerCapture(event.pointerId)) move(shareOf(event) * last - grip);
  });
  handle.addEventListener("pointerup", () => finish(true));
  handle.addEventListener("pointercancel", () => finish(false));
  handle.addEventListener("keydown", (event) => {
    const steps = keyMove(event, 100);
    if (!steps) return;
    consume(event);
    move(discarded() + steps * Math.max(Math.round(last / 100), 1));
  });
  handle.addEventListener("keyup", () => finish(true));
  handle.addEventListener("blur", () => finish(true));

  function update(lastDraw, mostDiscarded) {
    [last, most] = [lastDraw, mostDiscarded];
    show();
  }
  return { node, update };
}
