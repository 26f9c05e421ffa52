// How far the plan can be from the best, and which windows hold it back.

function proofSection() {
  const view = {sortBy: 4, descending: true, limit: 6};
  return section("proof", "How good is it?", "The objective is the weighted sum of the four scaled KPIs. The bound is proved: no plan has a lower objective.", null,
    live(el("div.halves"), ["plan"], () => [el("div", gapSummary(state.plan)), el("div", bindingWindows(state.plan, view))]));
}

function gapSummary(plan) {
  return [
    el("h3", verdict(plan)),
    plan.bound != null && el("div.gap", {role: "img", "aria-label": `The bound is ${percent(1 - plan.gap)} of the objective`},
      el("i", {style: `width:${100 * (1 - plan.gap)}%`})),
    facts([
      ["Objective", el("span", {"data-figure": "objective"}, precise(plan.objective))],
      ["Lower bound", plan.bound == null ? null : el("span", {"data-figure": "bound"}, precise(plan.bound))],
      ["Weights", weightsText(plan.weights)],
      ["Routed for", plan.route_weights && weightsText(plan.route_weights)],
      ["Found by", plan.solver],
      ["Instance", plan.instance],
    ]),
    plan.bound == null && plansWithBounds(),
  ];
}

function precise(x) {
  return String(Number(x.toPrecision(7)));
}

function verdict(plan) {
  if (plan.status === "infeasible") return "Infeasible: see the rules that it breaks, at the top";
  if (plan.status === "optimal") return "Proved optimal for its weights";
  if (plan.gap == null) return "Feasible. No bound was computed for this plan";
  return `No plan is more than ${gapText(plan.gap)} better, for these weights`;
}

function plansWithBounds() {
  const bounded = plans.filter((plan) => plan.gap != null).slice(0, 8);
  return bounded.length > 0 && el("p.more", "With a bound: ", bounded.map((plan) => el("button.link", {onclick: () => choose(plan)}, plan.label)));
}

function bindingWindows(plan, view) {
  const windows = plan.binding_windows;
  if (!windows) return [el("h3", "Binding windows"), el("p.empty", "None are listed for this plan.")];
  const share = (gain) => (plan.objective > 0 ? percent(gain / plan.objective) : number(gain));
  return [
    el("h3", "Binding windows", el("small", " and the estimated gain if each were one point wider")),
    dataTable([
      textColumn("Name", (window) => window.name),
      textColumn("Kind", (window) => window.kind),
      numberColumn("Limit", (window) => window.limit, (limit, window) => `${window.side} ${number(limit)}%`),
      numberColumn("Workshare", (window) => window.workshare, workshare),
      numberColumn("Objective falls by", (window) => window.gain, share),
    ], windows, view),
  ];
}
