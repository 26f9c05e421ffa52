// Puts the page together. html.go joins all these files into one script, in the
// order of their names, and then calls main.

function main() {
  const others = plans.filter((plan) => plan !== recommended);
  update({other: baseline ?? lowestIn(realFigures[1], others), ...frontDefaults(), layout: defaultLayout()});
  followAddress();
  const sections = [
    ["Trade-offs", plans.length > 1 && frontSection()],
    ["Flows", flowsSection()],
    ["Workshares", network.sites.length > 0 && worksharesSection()],
    ["Proof", proofSection()],
    ["Compare", plansAndBaseline.length > 1 && compareSection()],
    ["Parts", treeSection()],
    ["Routes", routesSection()],
    ["Convergence", plans.some((plan) => plan.trace) && convergenceSection()],
    ["Run", runSection()],
  ].filter(([, node]) => node);
  document.title = `${productName()} · Tandem report`;
  document.body.append(masthead(), toolbar(sections), el("main", notes(), violations(), cards(), sections.map(([, node]) => node)));
  addEventListener("scroll", hideTip);
  addEventListener("keydown", (event) => event.key === "Escape" && hideTip());
}
