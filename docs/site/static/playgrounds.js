// A playground in a frame says how tall it is, and is told the theme.
const frames = () => document.querySelectorAll(".cell_output iframe");

function sendTheme() {
  const { colorScheme } = getComputedStyle(document.body);
  for (const frame of frames()) frame.contentWindow.postMessage({ colorScheme }, "*");
}

addEventListener("message", ({ source, data }) => {
  for (const frame of frames()) {
    if (frame.contentWindow === source) frame.height = data.height;
  }
  sendTheme();
});
new MutationObserver(sendTheme).observe(document.body, { attributeFilter: ["data-theme"] });
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", sendTheme);
