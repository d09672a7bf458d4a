// PIT values against a mean, a row number or a covariate. The other views' axis is its vertical one.
import { interpolate } from "./columns.js";
import { PairsPanel } from "./pairs.js";
import { valueText } from "./readout.js";

const LONGEST_TICK_LABEL = 14;

export class ResidualsPanel extends PairsPanel {
  #curves = null;
  #groups = null; // their names, if the axis has their numbers

  get places() {
    return [0, 1];
  }

  label(panel, picture, height) {
    super.label(panel, picture, height);
    this.#curves = panel.tables.curves;
    const listing = panel.readout.name[0] === "Group" && this.links.store.get("_listing");
    // A saved page may list only some of the groups.
    const isComplete = listing && listing.names.length === this.#curves.x.at(-1) + 1;
    this.#groups = isComplete ? listing.sorts.given.order.map((index) => listing.names[index]) : null;
  }

  draw(makeView, panel, signals) {
    const short = (name) => (name.length > LONGEST_TICK_LABEL ? `${name.slice(0, LONGEST_TICK_LABEL - 1)}…` : name);
    const ticks = this.#groups && { x_ticks: [...this.#groups.keys()], x_labels: this.#groups.map(short) };
    return super.draw(makeView, { ...panel, parameters: { ...panel.parameters, ...ticks } }, signals);
  }

  read({ row, up, x }) {
    const { name: [name], rows, values } = this.readout;
    const span = Math.min(Math.abs(values[row]), Math.max(...values) - Math.min(...values));
    const value = this.#groups?.[values[row]] ?? valueText(values[row], span);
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
