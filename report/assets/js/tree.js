// The product tree, with each part's sources.

const openTreeRows = 100; // a larger tree starts folded below its first level

function treeSection() {
  const outline = treeOutline();
  const branches = outline.filter((row) => row.size > 0);
  const folded = new Set(outline.length > openTreeRows ? branches.filter((row) => row.depth > 0) : []);
  const body = el("div.scroll");
  let search = "";
  const draw = () => fill(body, treeTable(visibleRows(outline, folded, search), folded, draw));
  const foldAll = (rows) => () => {
    folded.clear();
    rows.forEach((row) => folded.add(row));
    draw();
  };
  watch(["plan"], draw);
  return section("parts", "Parts and their sources", "Transport figures are for bringing the part to its parent’s sites, per finished product.", [
    el("button", {onclick: foldAll([])}, "Unfold"), el("button", {onclick: foldAll(branches.filter((row) => row.depth > 0))}, "Fold"),
    searchBox("Part, site or supplier", (text) => {
      search = text;
      draw();
    }),
  ], body);
}

// treeOutline lists the parts from the root down, each with its depth and the
// number of parts below it.
function treeOutline() {
  const parts = partsOf(recommended), rows = [];
  const children = d3.group(parts.values(), (part) => (parts.has(part.parent) ? part.parent : null));
  const visit = (part, depth) => {
    const row = {name: part.name, depth}, end = rows.push(row);
    for (const child of children.get(part.name) ?? []) visit(child, depth + 1);
    row.size = rows.length - end;
  };
  for (const root of children.get(null) ?? []) visit(root, 0);
  return rows;
}

// A search looks inside folded branches too.
function visibleRows(outline, folded, search) {
  const parts = partsOf(state.plan), rows = [];
  for (let i = 0; i < outline.length; i++) {
    const row = outline[i], part = parts.get(row.name);
    if (part && matches([part.name, part.primary.site, part.primary.supplier, part.secondary.site, part.secondary.supplier], search)) rows.push(row);
    if (search === "" && folded.has(row)) i += row.size;
  }
  return rows;
}

function treeTable(rows, folded, draw) {
  if (rows.length === 0) return el("p.empty", "No part matches.");
  const parts = partsOf(state.plan), total = (part, figure) => d3.sum(part.routes, (route) => route[figure]);
  const bar = barred(d3.max(parts.values(), (part) => total(part, "co2")));
  const headings = ["Part", "Primary source", "Secondary source", "Value", "Transport CO₂", "Transport cost", ""];
  return el("table.tree",
    el("thead", el("tr", headings.map((text, c) => el(c > 2 ? "th.number" : "th", {scope: "col"}, text)))),
    el("tbody", rows.map((row) => {
      const part = parts.get(row.name), single = sameSource(part.primary, part.secondary), travels = part.routes.length > 0;
      return el("tr", {"data-part": part.name, style: `--depth:${Math.min(row.depth, 12)}`},
        el("th", {scope: "row"}, branchLabel(row, folded, draw), partTags(part)),
        el("td", shareLabel(single ? 1 : part.primary.share), sourceText(part.primary)),
        el("td", single ? el("span.kept", "single source") : [shareLabel(part.secondary.share), sourceText(part.secondary)]),
        el("td.number", workshare(part.value)),
        el("td.number", travels && bar(total(part, "co2"))),
        el("td.number", travels && number(total(part, "cost"))),
        el("td.number", travels && el("button.link", {"aria-label": `Routes of ${part.name}`, onclick: () => showRoutesOf(part.name)}, "Routes")));
    })));
}

function branchLabel(row, folded, draw) {
  const onclick = () => {
    if (!folded.delete(row)) folded.add(row);
    draw();
  };
  return [
    el("i.indent"),
    row.size === 0 ? el("span.leaf", row.name) :
      el("button.branch", {"data-key": row.name, "aria-expanded": String(!folded.has(row)), onclick}, row.name, folded.has(row) && el("small", ` +${row.size}`)),
  ];
}

function partTags(part) {
  return [
    part.immobile && part.parent && tag("plain", "immobile"),
    baseline && !sameSources(part, partsOf(baseline).get(part.name)) && tag("good", "moved"),
    state.plan.violations?.some((violation) => violation.part === part.name) && tag("broken", "breaks a rule"),
  ];
}

function shareLabel(share) {
  return el("small.share", percent(share));
}

function sourceText({site, supplier}) {
  return el("span.source", el("span", site), el("small", " · ", supplier));
}
