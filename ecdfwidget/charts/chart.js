// Draw the Vega-Lite chart that a saved page holds, with the gzipped runtime beside it.
const { spec, bundle } = JSON.parse(document.getElementById("content").textContent);
const gzipped = new Blob([Uint8Array.from(atob(bundle), (letter) => letter.charCodeAt(0))]);
const source = await new Response(gzipped.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
const { default: embed } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
await embed(document.body.appendChild(document.createElement("div")), spec, {
  mode: "vega-lite",
  renderer: "svg",
  actions: { export: true, source: false, compiled: false, editor: false },
});
