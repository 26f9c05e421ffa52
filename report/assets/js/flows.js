// The flows section: the map or the ring, and the links as a table.

function flowsSection() {
  update({closeUp: crowdedView(stopsOf(recommended))});
  const ring = chart(el("div.ring"), ["plan"], (width) => drawRing(state.plan, [state.plan], flowScales(state.plan), width));
  const body = el("div.flows", wholeMap(), closeUpMap(), ring, linksTable());
  watch(["layout"], () => (body.dataset.layout = state.layout));
  const lead = live(el("span"), ["plan", "layout"], () => {
    const stops = stopsOf(state.plan), missing = state.layout === "map" ? stops.filter((stop) => !isLocated(stop)).length : 0;
    return [`${state.plan.label} uses ${count(stops.length, "site")} and ${count(linksOf(state.plan).length, "link")}. `,
      "Width is the value carried, and colour is the CO₂. ",
      missing > 0 && el("strong", `The map leaves out ${count(missing, "site")} without coordinates.`)];
  });
  return section("flows", "Flows", lead, network.sites.some(isLocated) && toggle("Layout", "layout", [["map", "Map"], ["ring", "Diagram"]]),
    body, live(el("div.legend.under"), ["plan"], () => flowLegend(flowScales(state.plan))));
}

function linksTable() {
  const view = {sortBy: 3, descending: true, limit: 8};
  return live(el("div.links"), ["plan"], () => {
    const links = linksOf(state.plan), {colour} = flowScales(state.plan);
    if (links.length === 0) return el("p.empty", "Nothing travels between sites in this plan.");
    return dataTable([
      textColumn("Link", (link) => `${link.from} → ${link.to}`),
      textColumn("By", (link) => [...link.modes].join(", ")),
      numberColumn("Value", (link) => link.value, workshare),
      numberColumn("CO₂", (link) => link.co2, (co2) => [number(co2), el("i.swatch", {style: `background:${colour(co2)}`})]),
    ], links, view, (link) => ({onpointerenter: () => pickOut(link.key), onpointerleave: () => pickOut(null)}));
  });
}

// pickOut fades every link but one, or none if the key is null.
function pickOut(key) {
  for (const flow of document.querySelectorAll("#flows .flow")) flow.classList.toggle("faded", key !== null && flow.dataset.link !== key);
}
