// Where Vega cannot run, the widget shows the kernel's still picture of the same state.
import { bytesOf } from "./columns.js";
import { element } from "./dom.js";
import { askKernel } from "./kernel.js";

export function createFallback(model) {
  // A canvas, because a page that refuses scripts from blobs may refuse such images too.
  const node = element("canvas", "fallback", { role: "img", hidden: "" });
  let shown = null;

  async function show(picture) {
    if (picture === shown) return;
    shown = picture;
    const [{ width }, png] = await askKernel(model, "png");
    const image = await createImageBitmap(new Blob([bytesOf(png)], { type: "image/png" }));
    Object.assign(node, { width: image.width, height: image.height, hidden: false });
    node.style.width = `${width}px`;
    node.setAttribute("aria-label", `${picture.label}: ${picture.claim} ${picture.details}`);
    node.getContext("2d").drawImage(image, 0, 0);
  }
  return { node, show };
}
