// The front in every pair of figures. The axes close in on the plans that pass the filter.

function scatterCharts() {
  return el("div.scatters", [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]].map(([across, up]) => scatterChart(across, up)));
}

function scatterChart(across, up) {
  const hovered = svg("circle.hover", {r: 7});
  let placeOf;
  watch(["hover"], () => {
    const [cx, cy] = state.hover ? placeOf(state.hover) : [];
    setAttributes(hovered, {cx, cy, display: !state.hover && "none"});
  });
  const onkeydown = (event) => {
    const [by, k] = {ArrowRight: [1, across], ArrowLeft: [-1, across], ArrowUp: [1, up], ArrowDown: [-1, up]}[event.key] ?? [];
    if (!by) return;
    event.preventDefault();
    stepPlan(by, shownFigures()[k]);
  };
  const node = el("div.scatter", {tabindex: 0, role: "application", onkeydown});

  return chart(node, frontKeys, (width) => {
    const a = shownFigures()[across], b = shownFigures()[up], colour = planColours();
    const passing = chartedPlans().filter(passes), inView = passing.length > 0 ? passing : plans;
    const frame = plotFrame(width, clamp(0.9 * width, 160, 202), d3.extent(inView, a.of), d3.extent(inView, b.of));
    placeOf = (plan) => [frame.x(a.of(plan)), frame.y(b.of(plan))];
    const distance = (plan, point) => Math.hypot(placeOf(plan)[0] - point.x, placeOf(plan)[1] - point.y);
    const planAt = (point) => d3.least(passing.filter((plan) => distance(plan, point) < 18), (plan) => distance(plan, point));
    node.ariaLabel = `${b.long} against ${a.long}. The arrow keys step through the plans.`;
    return canvas(width, frame.height, planPointing(planAt),
      drawFrame(frame, withUnit(a.label, a.unit), withUnit(b.label, b.unit)),
      plans.filter((plan) => frame.holds(...placeOf(plan))).map((plan) => dot(plan, placeOf(plan), passes(plan) ? colour(plan) : "#dde2e7")),
      markedPlans().filter(([, plan]) => frame.holds(...placeOf(plan))).map(([kind, plan]) => mark(kind, ...placeOf(plan), plan)),
      hovered);
  });
}

function dot(plan, [cx, cy], colour) {
  const paint = isDominated(plan) ? {fill: "none", stroke: colour} : {fill: colour};
  return svg("circle.dot", {cx, cy, r: plans.length > 60 ? 2.4 : 3.6, "data-plan": plan.id, ...paint});
}
