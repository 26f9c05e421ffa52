// The input and the settings that repeat the run.

function runSection() {
  const {input, settings, hypervolume, scales} = result;
  const {version, seed: _, seconds, ...rest} = settings;
  const about = [
    ["Command", `tandem ${result.command}`], ["Network", input.name], ["Fingerprint", input.fingerprint], ["Version", version],
    ["Scales", scaledFigures.map((figure) => `${figure.name} ${number(figure.of({kpis: scales}))}`).join(", ")],
    ["Hypervolume", hypervolume && `${precise(hypervolume.value)}, up to (${hypervolume.reference.map(number).join("; ")})`],
    ["Shards", describe(result.shards)], ["Quantum", describe(result.quantum)],
  ];
  const chosen = [
    ["Seed", result.seed], ["Time limit", seconds ? `${number(seconds)} s` : "none: a fixed amount of work"],
    ...Object.entries(rest).map(([key, value]) => [key[0].toUpperCase() + key.slice(1).replaceAll("_", " "), describe(value)]),
  ];
  const edits = ["table", "name", "column", "value"].map((key) => textColumn(key === "table" ? "Scenario: table" : key, (edit) => edit[key]));
  return section("run", "This run", "Figures are in the network’s own units. A scaled KPI is the solver’s total, divided by its scale.", null,
    el("div.halves", facts(about), facts(chosen)),
    input.scenario && dataTable(edits, input.scenario, {limit: 10}));
}

// describe puts any setting into words, also one that a later version adds.
function describe(value) {
  if (value == null) return null;
  if (Array.isArray(value)) return value.map(describe).join("; ");
  if (typeof value !== "object") return String(value);
  return Object.entries(value).map(([key, inner]) => `${key.replaceAll("_", " ")} ${describe(inner)}`).join(", ");
}
