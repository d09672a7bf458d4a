// PIT values against a mean, a row number or a covariate. The other views' axis is its vertical one.
import { interpolate } from "./columns.js";
import { PairsPanel } from "./pairs.js";
import { valueText } from "./readout.js";

export class ResidualsPanel extends PairsPanel {
  #curves = null;

  get places() {
    return [0, 1];
  }

  label(panel, picture, height) {
    super.label(panel, picture, height);
    this.#curves = panel.tables.curves;
  }

  read({ row, up, x }) {
    const { name: [name], rows, values, groups } = this.readout;
    const span = Math.min(Math.abs(values[row]), Math.max(...values) - Math.min(...values));
    const value = groups?.[values[row]] ?? valueText(values[row], span);
    const count = this.#curves.x.length / 3;
    const quartiles = [0, 1, 2].map((i) => {
      const [knots, heights] = [this.#curves.x, this.#curves.y].map((all) => all.subarray(i * count, (i + 1) * count));
      return interpolate(knots, heights, name === "Group" ? values[row] : x).toFixed(2);
    });
    const across = name === "Row" ? [] : [{ label: name, value }];
    return {
      heading: `Row ${rows[row]}`,
      rows: [...across, { label: "PIT value", value: up.toFixed(3) }],
      reference: [{ label: "quartiles here", value: quartiles.join(", ") }],
    };
  }
}
