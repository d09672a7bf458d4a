// Load Vega from the bytes that Python sent, once for each page.
import { bytesOf } from "./columns.js";
import { askKernel } from "./kernel.js";

const LOOKUP_MS = 5000;

export function loadVega(model) {
  const loaded = (globalThis[Symbol.for("ecdfwidget.runtimes")] ??= new Map());
  const hash = model.get("_runtime_hash");
  if (!loaded.has(hash)) {
    const loading = findRuntime(model).then(importVega);
    loading.catch(() => loaded.delete(hash));
    loaded.set(hash, loading);
  }
  return loaded.get(hash);
}

// All widgets share one model that holds it. A host that cannot look models up asks the kernel.
async function findRuntime(model) {
  try {
    const lookup = model.widget_manager.get_model(model.get("_runtime").replace("IPY_MODEL_", ""));
    const shared = await Promise.race([lookup, new Promise((end) => setTimeout(end, LOOKUP_MS))]);
    return { bundle: shared.get("bundle"), specs: shared.get("specs") };
  } catch {
    const [{ specs }, bundle] = await askKernel(model, "runtime");
    return { bundle, specs };
  }
}

// A strict Content-Security-Policy forbids making code from text. Vega then interprets it.
function mayCompile() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

export function gunzipped(binary) {
  return new Response(new Blob([bytesOf(binary)]).stream().pipeThrough(new DecompressionStream("gzip")));
}

// Resolves to a function that makes a view of a given shape.
async function importVega(runtime) {
  const source = await gunzipped(runtime.bundle).blob();
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const { default: embed } = await import(url).finally(() => URL.revokeObjectURL(url));

  const specs = JSON.parse(runtime.specs);
  const options = { actions: false, defaultStyle: false, hover: false, tooltip: false };
  options.ast = !mayCompile();
  const makeView = async (container, shape) => {
    // A task of its own for each view: anywidget gives up on a widget that waits 2 s to start.
    await new Promise((resolve) => setTimeout(resolve));
    const spec = structuredClone(specs[shape]);
    return (await embed(container, spec, { ...options, mode: "vega", renderer: "canvas" })).view;
  };
  let queue = Promise.resolve();
  return (container, shape) => {
    const view = queue.then(() => makeView(container, shape));
    queue = view.catch(() => {});
    return view;
  };
}
