// The top of the page: what this result is, and the bar that picks a plan.

function networkName() {
  return result.input.name.split(/[\\/]/).findLast((piece) => !/^\.*$/.test(piece)) ?? "network";
}

function productName() {
  return network.parts.find((part) => !part.parent)?.part ?? networkName();
}

function masthead() {
  const plants = network.sites.filter((site) => site.kind !== "warehouse").length;
  const warehouses = network.sites.length - plants;
  const sizes = [[recommended.parts.length, "part"], [plants, "plant"], [warehouses, "warehouse"], [network.suppliers.length, "supplier"]];
  const what = plans.length > 1 ? `${count(plans.length, "sourcing plan")} for ` : result.command === "eval" ? "A given plan for " : "A sourcing plan for ";
  return el("header.masthead",
    el("h1", el("span", what), productName()),
    el("p", [`Network: ${networkName()}`, ...sizes.filter(([n]) => n > 0).map(([n, noun]) => count(n, noun).replace(" ", "\u00a0"))].join(" · "),
      result.input.invented && tag("invented", "Invented figures, for illustration only")),
    el("div.brand", canvas(32, 20, {"aria-hidden": "true"},
      svg("circle.chosen", {cx: 10, cy: 10, r: 9}), svg("circle.recommended", {cx: 25, cy: 10, r: 5.5})), "Tandem"));
}

function toolbar(sections) {
  const step = (by, label, symbol) => el("button.step", {"aria-label": label, title: label, onclick: () => stepPlan(by)}, symbol);
  return el("div.toolbar", el("div",
    el("div.picker",
      plansAndBaseline.length > 1 && [step(-1, "Previous plan", "‹"), planPicker("plan", "The plan shown", choose), step(1, "Next plan", "›")],
      live(el("span.tags", {"aria-live": "polite"}), ["plan"], () => planTags(state.plan))),
    el("nav", {"aria-label": "Sections"}, sections.map(([label, node]) => el("button.link", {onclick: () => goTo(node)}, label))),
    el("button.primary", {id: "download-plan", onclick: downloadPlan}, "Plan as CSV")));
}

function goTo(sectionNode) {
  sectionNode.scrollIntoView();
  sectionNode.querySelector("h2").focus({preventScroll: true});
}

function planPicker(key, label, pick) {
  const picker = el("select", {id: `pick-${key}`, "aria-label": label, onchange: () => pick(planWithId(picker.value))},
    plansAndBaseline.map((plan) => el("option", {value: plan.id}, plan.label, plan === recommended && plans.length > 1 && " ★")));
  watch([key], () => (picker.value = state[key].id));
  return picker;
}

// stepPlan moves to the next or the previous of the plans that pass the filter,
// in the order of a figure if one is given.
function stepPlan(by, figure) {
  const ring = plansAndBaseline.filter((plan) => plan === state.plan || (passes(plan) && (plan !== baseline || plans.length === 1)));
  if (figure) ring.sort((a, b) => figure.of(a) - figure.of(b));
  const next = ring.indexOf(state.plan) + by;
  choose(figure ? ring[next] : ring.at(next % ring.length));
}

function planTags(plan) {
  return [
    plan === recommended && plans.length > 1 && tag("recommended", "Recommended"),
    plan.status === "infeasible" && tag("broken", "Infeasible"),
    plan.status === "optimal" && tag("good", "Optimal"),
    plan.status === "feasible" && tag("plain", plan.gap == null ? "Feasible" : `Gap ${gapText(plan.gap)}`),
  ];
}

function notes() {
  const {shards, warnings = [], input: {scenario}} = result;
  const held = shards?.indices?.length ?? 0;
  return [
    result.interrupted && el("p.note", "The search was interrupted. This is the best that it had found by then."),
    shards && held < shards.count && el("p.note", `This result holds only ${held} of the run’s ${shards.count} shards.`),
    scenario && el("p.note", `A what-if scenario makes ${count(scenario.length, "edit")} to the network. See “This run”, at the end.`),
    warnings.length > 0 && el("details.note", el("summary", count(warnings.length, "warning")), el("ul", warnings.map((text) => el("li", text)))),
  ];
}

function violations() {
  return live(el("div", {id: "violations"}), ["plan"], () => {
    const broken = state.plan.violations;
    if (!broken) {
      return baseline?.violations && el("p.note", `The baseline breaks ${count(baseline.violations.length, "rule")}. `,
        el("button.link", {onclick: () => choose(baseline)}, "Show it"));
    }
    return el("div.note.broken",
      el("strong", `${state.plan === baseline ? "The baseline" : "This plan"} breaks ${count(broken.length, "rule")}`),
      el("ul", broken.map((violation) => el("li", violation.message))),
      broken.some((violation) => violation.rule === "route") && el("p", "The figures below leave out the shipments that have no route."));
  });
}
