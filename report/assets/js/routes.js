// Every route of the chosen plan.

function routesSection() {
  const view = {sortBy: 3, descending: true, limit: 12};
  const search = searchBox("Part, site or mode", (routeSearch) => update({routeSearch}));
  watch(["routeSearch"], () => (search.value = state.routeSearch));
  const body = live(el("div.stacked"), ["plan", "routeSearch"], () => {
    const all = routesOf(state.plan), routes = routesMatching(all, state.routeSearch);
    if (routes.length === 0) return el("p.empty", all.length > 0 ? "No route matches." : "No part travels in this plan.");
    return dataTable([
      textColumn("Part", (route) => route.part),
      textColumn("Route", (route) => `${route.from} ${route.to}`, routeChain),
      numberColumn("Share", (route) => route.share, percent),
      numberColumn("CO₂", (route) => route.co2, barred(d3.max(all, (route) => route.co2))),
      numberColumn("Cost", (route) => route.cost),
      numberColumn("Time", (route) => route.time),
    ], routes, view);
  });
  return section("routes", "Routes", "From each source of a part to each site of its parent. CO₂ and cost are for the route’s share of one finished product.",
    [search, el("button", {id: "download-routes", onclick: downloadRoutes}, "Routes as CSV")], body);
}

// A part's exact name finds that part alone.
function routesMatching(routes, search) {
  const own = routes.filter((route) => route.part === search);
  return own.length > 0 ? own :
    routes.filter((route) => matches([route.part, route.from, route.to, ...route.legs.flatMap((leg) => [leg.to, leg.mode])], search));
}

function routeChain({from, to, legs, noRoute}) {
  if (noRoute) return [from, " ", tag("broken", "no route"), " ", to];
  if (legs.length === 0) return [from, el("small", " stays on site")];
  return el("span.chain", el("span", from), legs.map((leg) => [" ", el("small.leg", leg.mode), " ", el("span", leg.to)]));
}

function showRoutesOf(part) {
  update({routeSearch: part});
  goTo(document.getElementById("routes"));
}
