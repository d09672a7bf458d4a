// The searchable list of variables. Only the rows in sight exist, so thousands stay quick.
import { clamp, consume, element, setText, statusIcon } from "./dom.js";

const ROW_PIXELS = 26;
const ROWS_DRAWN = 40; // more than fit beside the tallest picture
const ROW_STATUS = {
  fail: "flagged",
  inconclusive: "inconclusive",
  pass: "not flagged",
  chance: "not flagged, though no pass on its own",
  skipped: "skipped",
};
const SORT_NAMES = { worst: "Worst first", given: "In order", p: "By p", rhat: "By R-hat", ess: "By ESS", name: "By name" };

// The indices of the listing in the chosen order. Skipped names have no figures, and come last.
function sorted(listing, key) {
  const indices = listing.names.map((_, index) => index);
  if (key === "name") {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    return indices.sort((a, b) => compare(listing.names[a], listing.names[b]));
  }
  const order = listing.sorts[key]?.order ?? [];
  return [...order, ...indices.slice(order.length)];
}

function detailOf(listing, key, index) {
  const { details } = listing.sorts[key] ?? listing.sorts.p;
  return details[index] ?? listing.reasons[index - details.length];
}

export function createList(store) {
  const id = `ecdfw-${Math.random().toString(36).slice(2)}`;
  const search = element("input", "search", {
    type: "search",
    role: "combobox",
    "aria-label": "Search variables",
    "aria-expanded": "true",
    "aria-controls": id,
    spellcheck: "false",
  });
  const rows = element("div", "rows");
  const box = element("div", "listbox", { id, role: "listbox", tabindex: 0 }, rows);
  box.setAttribute("aria-label", "Variables");
  const footer = element("div", "list-footer", { role: "status" });
  const sort = element("select", "sort", { "aria-label": "Sort variables" });
  const head = element("div", "list-head", {}, search, sort);
  const node = element("div", "list", {}, head, element("div", "list-frame", {}, box), footer);

  let listing = null;
  let folded = []; // the names in lower case
  let matches = []; // indices into the listing
  let active = -1; // the index that the keys move from; may be a skipped variable
  let selected;

  function row(index, position) {
    const [name, status] = [listing.names[index], listing.statuses[index]];
    const detail = detailOf(listing, sort.value, index);
    const description = `${name}: ${ROW_STATUS[status]}, ${detail}`;
    const attributes = {
      id: `${id}-${index}`,
      role: "option",
      title: description,
      "aria-label": description,
      "aria-selected": name === selected,
      "aria-setsize": matches.length,
      "aria-posinset": position + 1,
      "data-index": index,
      "data-status": status,
    };
    const option = element("div", index === active ? "row row-active" : "row", attributes);
    option.append(
      statusIcon(status),
      element("span", "row-name", {}, name),
      element("span", "row-detail", {}, status === "skipped" ? "skipped" : detail),
    );
    option.style.cssText = `top: ${position * ROW_PIXELS}px; height: ${ROW_PIXELS}px`;
    return option;
  }

  function paint() {
    if (!listing) return;
    rows.style.height = `${matches.length * ROW_PIXELS}px`;
    const first = Math.max(Math.floor(box.scrollTop / ROW_PIXELS) - 3, 0);
    const count = Math.max(ROWS_DRAWN, Math.ceil(box.clientHeight / ROW_PIXELS) + 6);
    const inSight = matches.slice(first, first + count);
    rows.replaceChildren(...inSight.map((index, i) => row(index, first + i)));
    for (const owner of [search, box]) {
      owner.setAttribute("aria-activedescendant", inSight.includes(active) ? `${id}-${active}` : "");
    }
    if (listing.statuses[active] === "skipped") {
      setText(footer, `${listing.names[active]} was skipped: ${detailOf(listing, "p", active)}`);
    } else {
      setText(footer, search.value && `${matches.length} of ${folded.length} match`);
    }
  }

  function filter() {
    const query = search.value.trim().toLowerCase();
    matches = sorted(listing, sort.value).filter((index) => folded[index].includes(query));
  }

  function reveal() {
    const top = matches.indexOf(active) * ROW_PIXELS;
    if (top < 0) return;
    rows.style.height = `${matches.length * ROW_PIXELS}px`;
    box.scrollTop = Math.min(Math.max(box.scrollTop, top + ROW_PIXELS - box.clientHeight), top);
  }

  function choose(index) {
    active = index;
    if (listing.statuses[index] !== "skipped") store.set("variable", listing.names[index]);
    reveal();
    paint();
  }

  function onKey(event) {
    const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };
    // In the search field, Home and End move the caret.
    if (event.target === box) Object.assign(moves, { Home: -Infinity, End: Infinity });
    if (!matches.length || event.shiftKey || event.ctrlKey || event.metaKey) return;
    const position = matches.indexOf(active);
    if (event.key === "Enter") {
      const exact = listing.names.indexOf(search.value.trim());
      choose(exact >= 0 ? exact : matches[Math.max(position, 0)]);
    } else if (event.key in moves) {
      choose(matches[clamp(position + moves[event.key], 0, matches.length - 1)]);
    } else return;
    consume(event);
  }

  function refill() {
    filter();
    box.scrollTop = 0;
    paint();
  }

  search.addEventListener("input", refill);
  sort.addEventListener("change", refill);
  search.addEventListener("keydown", onKey);
  box.addEventListener("keydown", onKey);
  box.addEventListener("scroll", paint);
  // A box that was out of the page has lost its place, without a scroll event to say so.
  const resizes = new ResizeObserver(() => {
    if (!box.scrollTop) reveal();
    paint();
  });
  resizes.observe(box);
  box.addEventListener("click", (event) => {
    const option = event.target.closest("[role=option]");
    if (option) choose(Number(option.dataset.index));
  });

  function update() {
    const [next, variable] = [store.get("_listing"), store.get("variable")];
    node.hidden = !next;
    if (next === listing && variable === selected) return;
    const isNew = next !== listing;
    [listing, selected] = [next, variable];
    if (!listing) return;
    if (isNew) {
      folded = listing.names.map((name) => name.toLowerCase());
      search.placeholder = `Search ${folded.length}`;
      const [chosen, keys] = [sort.value || listing.firstSort, ["worst", ...Object.keys(listing.sorts), "name"]];
      sort.replaceChildren(...keys.map((key) => new Option(SORT_NAMES[key], key, false, key === chosen)));
      node.style.setProperty("--ecdfw-rows", `${Math.min(folded.length, 5.5) * ROW_PIXELS}px`);
      const longest = listing.names.reduce((most, name) => Math.max(most, name.length), 0);
      node.style.setProperty("--ecdfw-names", `${longest}ch`);
      filter();
    }
    active = listing.names.indexOf(selected);
    reveal();
    paint();
  }

  return { node, update, close: () => resizes.disconnect() };
}
