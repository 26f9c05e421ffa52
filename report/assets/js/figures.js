// The four figures of a plan, in real units and as scaled KPIs. Lower is better in all.

const targetCount = network.suppliers.filter((supplier) => supplier.target_workshare != null).length;

const realFigures = [
  {id: "co2", label: "CO₂", long: "CO₂ per product", best: "Lowest CO₂", of: (plan) => plan.per_product.co2},
  {id: "cost", label: "Cost", long: "Cost per product", best: "Lowest cost", of: (plan) => plan.per_product.cost},
  {id: "lead_time", label: "Lead time", long: "Lead time", best: "Shortest lead time", of: (plan) => plan.per_product.lead_time,
    meaning: "The longest chain of production and transport, from a leaf part to the finished product"},
  {id: "off_target", label: "Off target", long: "Suppliers off target", unit: "points", best: "Nearest the targets",
    of: (plan) => Math.sqrt(plan.kpis.workshare * result.scales.workshare / Math.max(targetCount, 1)),
    meaning: "The root mean square of the suppliers’ distances from their targets, in percentage points"},
];

const scaledFigures = [["co2", "CO₂"], ["cost", "cost"], ["time", "time"], ["workshare", "workshare"]].map(([key, name]) => ({
  id: `kpi_${key}`, name, label: name[0].toUpperCase() + name.slice(1), long: `Scaled ${name}`, best: `Lowest ${name} KPI`, of: (plan) => plan.kpis[key],
}));

function shownFigures() {
  return state.scaled ? scaledFigures : realFigures;
}

function withUnit(text, unit) {
  return unit ? `${text} (${unit})` : text;
}

function figureRows(plan) {
  return shownFigures().map((figure) => [withUnit(figure.label, figure.unit), number(figure.of(plan))]);
}

function weightsText(weights) {
  return scaledFigures.map((figure, k) => `${figure.name} ${percent(weights[k])}`).join(", ");
}

function sumOfKPIs(plan) {
  return d3.sum(scaledFigures, (figure) => figure.of(plan));
}

// lowestIn breaks ties by the sum of the KPIs.
function lowestIn(figure, candidates) {
  return d3.least(candidates, (a, b) => (nearlyEqual(figure.of(a), figure.of(b)) ? sumOfKPIs(a) - sumOfKPIs(b) : figure.of(a) - figure.of(b)));
}

// isDominated says whether another plan is better in one KPI and no worse in
// any. Only experiments keep such plans.
function isDominated(plan) {
  const a = plan.kpis;
  return plan.dominated ??= plans.some(({kpis: b}) =>
    b.co2 <= a.co2 && b.cost <= a.cost && b.time <= a.time && b.workshare <= a.workshare &&
    (b.co2 < a.co2 || b.cost < a.cost || b.time < a.time || b.workshare < a.workshare));
}
