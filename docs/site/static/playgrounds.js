// A playground in a frame says how tall it is.
addEventListener("message", ({ source, data }) => {
  for (const frame of document.querySelectorAll(".cell_output iframe")) {
    if (frame.contentWindow === source) frame.height = data.height;
  }
});
