import js from "@eslint/js";
import globals from "globals";

// These are older than the linter. Add nothing to the list.
const UNLINTED = [
  ...["columns", "controls", "dom", "key", "list", "main", "panel"],
  ...["panels", "plot", "readout", "revive", "vega", "verdict"],
];

export default [
  { ignores: ["**/.*/", "build/"] },
  { ignores: UNLINTED.map((name) => `ecdfwidget/page/static/${name}.js`) },
  js.configs.recommended,
  { languageOptions: { sourceType: "module", globals: globals.browser } },
];
