// The result, as pack.go wrote it, and what follows from it for one plan.

const result = JSON.parse(document.getElementById("result").textContent);
const network = {parts: result.network.parts ?? [], sites: result.network.sites ?? [], suppliers: result.network.suppliers ?? []};
const siteNamed = new Map(network.sites.map((site) => [site.site, site]));
const partNamed = new Map(network.parts.map((part) => [part.part, part]));

const plans = result.plans.map((plan, i) => labelled(plan, String(i + 1), result.plans.length > 1 ? `Plan ${i + 1}` : "This plan"));
const recommended = plans[result.recommended];
const baseline = result.baseline && labelled(result.baseline, "baseline", "Baseline");
const plansAndBaseline = baseline ? [...plans, baseline] : plans;

function labelled(plan, id, label) {
  const gap = plan.gap ?? (plan.bound == null ? undefined : 1 - plan.bound / plan.objective || 0);
  const mention = {"This plan": "this plan", "Baseline": "the baseline"}[label] ?? label; // within a sentence
  return {...plan, id, label, mention, gap};
}

function planWithId(id) {
  return plansAndBaseline.find((plan) => plan.id === id);
}

// partsOf unpacks a plan, on first use, into a map from each part's name to its
// place in the tree, its sources, its shipments and its routes.
function partsOf(plan) {
  if (plan.unpacked) return plan.unpacked;
  plan.unpacked = new Map(plan.parts.map((index) => unpackPart(plan, index)).map((part) => [part.name, part]));
  for (const part of plan.unpacked.values()) {
    const parent = plan.unpacked.get(part.parent);
    part.shipments = part.shipments.map((index) => unpackShipment(index, part, parent));
    part.routes = distinctRoutes(part);
  }
  return plan.unpacked;
}

function unpackPart(plan, index) {
  const sourcing = result.sourcings[index];
  const [name, site, supplier, secondSite, secondSupplier] = sourcing.slice(0, 5).map((i) => result.names[i]);
  const {parent, value = 0, immobile, primary_share: own = 1} = partNamed.get(name) ?? {};
  const share = own === result.settings.primary_share ? plan.primary_share ?? own : own;
  return {
    name, parent, value, immobile,
    primary: {site, supplier, share},
    secondary: {site: secondSite, supplier: secondSupplier, share: 1 - share},
    shipments: sourcing.slice(5),
  };
}

// A shipment's share is the fraction of the part's units that take it.
function unpackShipment(index, part, parent) {
  const [sourceName, destinationName, noRoute, ...legs] = result.shipments[index];
  const source = result.names[sourceName], destination = result.names[destinationName];
  const side = (of, name) => (name === "primary" ? of?.primary : of?.secondary) ?? {site: "", share: 1};
  const from = side(part, source), to = side(parent, destination);
  return {source, destination, from: from.site, to: to.site, share: from.share * to.share, noRoute: noRoute === 1, legs: legs.map(unpackLeg)};
}

function unpackLeg(index) {
  const [from, to, mode, co2, cost, time] = result.legs[index];
  return {from: result.names[from], to: result.names[to], mode: result.names[mode], co2, cost, time};
}

// distinctRoutes joins the shipments that a single source makes alike, and adds
// their CO2 and cost for one finished product.
function distinctRoutes(part) {
  const alike = d3.group(part.shipments, (shipment) => JSON.stringify([shipment.from, shipment.to]));
  return Array.from(alike.values(), (shipments) => {
    const share = d3.sum(shipments, (shipment) => shipment.share);
    const total = (figure) => d3.sum(shipments[0].legs, (leg) => leg[figure]);
    return {...shipments[0], part: part.name, share, co2: share * total("co2"), cost: share * total("cost"), time: total("time")};
  });
}

function routesOf(plan) {
  return [...partsOf(plan).values()].flatMap((part) => part.routes);
}

// linksOf sums what passes from each site directly to another, for one product.
function linksOf(plan) {
  if (plan.links) return plan.links;
  const links = new Map();
  for (const part of partsOf(plan).values()) {
    for (const {legs, share} of part.routes.filter((route) => route.share > 0)) {
      for (const {from, to, mode, co2, cost} of legs) {
        const key = JSON.stringify([from, to]);
        if (!links.has(key)) links.set(key, {key, from, to, value: 0, co2: 0, cost: 0, modes: new Set(), parts: new Set()});
        const link = links.get(key);
        link.value += share * part.value;
        link.co2 += share * co2;
        link.cost += share * cost;
        link.modes.add(mode);
        link.parts.add(part.name);
      }
    }
  }
  return plan.links = [...links.values()];
}

// stopsOf lists the sites that make or pass on something in a plan.
function stopsOf(plan) {
  const made = new Map(linksOf(plan).flatMap(({from, to}) => [[from, new Set()], [to, new Set()]]));
  for (const part of partsOf(plan).values()) {
    for (const {site, share} of [part.primary, part.secondary]) {
      if (share > 0) made.set(site, (made.get(site) ?? new Set()).add(part.name));
    }
  }
  const shares = new Map(network.sites.map(({site}, i) => [site, plan.workshares.sites[i]]));
  return Array.from(made, ([name, parts]) => ({region: "", ...siteNamed.get(name), name, parts, workshare: shares.get(name) ?? 0}));
}

// holdersOf lists the sites or the suppliers, with their workshares in a plan.
function holdersOf(plan, kind) {
  return network[`${kind}s`].map((holder, i) => ({
    kind, name: holder[kind], closed: holder.closed, warehouse: holder.kind === "warehouse",
    min: holder.min_workshare, target: holder.target_workshare, max: holder.max_workshare,
    share: plan.workshares[`${kind}s`][i],
  }));
}

function sameSource(a, b) {
  return a?.site === b?.site && a?.supplier === b?.supplier;
}

function sameSources(a, b) {
  return sameSource(a.primary, b?.primary) && sameSource(a.secondary, b?.secondary);
}
