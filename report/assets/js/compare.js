// Two plans side by side, and what changes from the other to the one shown.

function compareSection() {
  const views = {parts: {limit: 8}, shares: {sortBy: 3, descending: true, limit: 7}};
  const lead = live(el("span", {id: "changes"}), ["plan", "other"], () => {
    const {moved, rerouted} = differences(state.plan, state.other);
    return [`From ${state.other.mention} to ${state.plan.mention}: `,
      el("strong", `new sources for ${moved.length} of ${count(state.plan.parts.length, "part")}`),
      rerouted.length > 0 && `, and new routes alone for ${rerouted.length}`, "."];
  });
  return section("compare", "Side by side", lead, el("label.check", "Compare with", planPicker("other", "The plan to compare with", compareWith)),
    el("div.halves", comparedFlows("other"), comparedFlows("plan")),
    live(el("div"), ["plan", "other"], () => [
      el("div.halves", figuresCompared(state.plan, state.other), worksharesCompared(state.plan, state.other, views.shares)),
      sourcesCompared(state.plan, state.other, views.parts),
    ]));
}

function differences(plan, other) {
  const before = partsOf(other), parts = [...partsOf(plan).values()];
  const ways = (part) => JSON.stringify(part.shipments.map(({legs}) => legs.map(({from, to, mode}) => [from, to, mode])));
  return {
    moved: parts.filter((part) => !sameSources(part, before.get(part.name))),
    rerouted: parts.filter((part) => sameSources(part, before.get(part.name)) && ways(part) !== ways(before.get(part.name))),
  };
}

// comparedFlows draws state[key], on the scales of both plans.
function comparedFlows(key) {
  return chart(el("div.compared"), ["plan", "other", "layout"], (width) => {
    const plan = state[key], scales = flowScales(state.plan, state.other);
    const map = (view, share) => {
      const lens = camera(view, share * width, 0.4 * width, 10);
      return el("div.map", {style: `flex:${share}`},
        canvas(lens.width, lens.height, {role: "img", "aria-label": `Map of the flows of ${plan.mention}`}, drawMap(plan, lens, scales, 0.55, () => false)));
    };
    return [
      el("h3", legendItem(mark(key === "plan" ? "chosen" : plan === baseline ? "baseline" : "other", 10, 10), plan.label), planTags(plan)),
      state.layout === "ring" ? drawRing(plan, [state.plan, state.other], scales, width) :
        el("div.maps", map(wholeView(), 0.6), map(crowdedView(stopsOf(recommended)), 0.4)),
    ];
  });
}

function figuresCompared(plan, other) {
  const numeric = (label, cell) => ({label, cell, numeric: true});
  return dataTable([
    {label: "Figure", cell: (figure) => withUnit(figure.long, figure.unit)},
    numeric(other.label, (figure) => number(figure.of(other))),
    numeric(plan.label, (figure) => number(figure.of(plan))),
    numeric("Change", (figure) => change(figure.of(plan), figure.of(other))),
  ], [...realFigures, ...scaledFigures], {}, (figure) => ({class: scaledFigures.includes(figure) && "secondary"}));
}

function worksharesCompared(plan, other, view) {
  const shifts = ["site", "supplier"].flatMap((kind) => {
    const before = holdersOf(other, kind);
    return holdersOf(plan, kind).map((holder, i) => ({...holder, before: before[i].share, shift: holder.share - before[i].share}));
  }).filter(({shift}) => Math.abs(shift) > workshareTolerance);
  if (shifts.length === 0) return el("p.empty", "No workshare changes.");
  return dataTable([
    textColumn("Workshare", (holder) => holder.name, (holder) => [holder.name, el("small", ` ${holder.kind}`)]),
    numberColumn(other.label, (holder) => holder.before, workshare),
    numberColumn(plan.label, (holder) => holder.share, workshare),
    numberColumn("Points", (holder) => Math.abs(holder.shift), (_, holder) => signed(holder.shift, (x) => x.toFixed(2))),
  ], shifts, view);
}

function sourcesCompared(plan, other, view) {
  const {moved} = differences(plan, other), before = partsOf(other);
  const column = (label, side) => ({label, cell: (part) => {
    const old = before.get(part.name)?.[side];
    return !old || sameSource(old, part[side]) ? el("span.kept", sourceText(part[side])) :
      [el("span.kept", sourceText(old), " → "), el("span.moved", sourceText(part[side]))];
  }});
  return moved.length > 0 && el("div.stacked", dataTable(
    [{label: "Part that moves", cell: (part) => part.name}, column("Primary source", "primary"), column("Secondary source", "secondary")], moved, view));
}
