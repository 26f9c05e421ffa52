// The chosen plan and its routes as CSV, in the form of plan.csv and routes.csv (tables.go).

function downloadPlan() {
  download("", [
    ["part", "primary_site", "primary_supplier", "secondary_site", "secondary_supplier"],
    ...Array.from(partsOf(state.plan).values(), ({name, primary, secondary}) => [name, primary.site, primary.supplier, secondary.site, secondary.supplier]),
  ]);
}

function downloadRoutes() {
  const rows = [["part", "source", "destination", "share", "leg", "from", "to", "mode", "co2", "cost", "time", "note"]];
  for (const part of partsOf(state.plan).values()) {
    for (const {source, destination, share, from, to, legs, noRoute} of part.shipments) {
      const start = [part.name, source, destination, Math.round(share * 1e12) / 1e12];
      rows.push(...legs.map((leg, i) => [...start, i + 1, leg.from, leg.to, leg.mode, leg.co2, leg.cost, leg.time, ""]));
      if (legs.length === 0) rows.push([...start, "", from, to, "", "", "", "", noRoute ? "no route" : "same site"]);
    }
  }
  download("-routes", rows);
}

// Text that a spreadsheet would run as a formula gets an apostrophe in front,
// which Tandem's reader removes.
function csvCell(value) {
  if (typeof value === "number") return String(value);
  const text = /^['\s]*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// The byte order mark makes Excel read the file as UTF-8.
function download(suffix, rows) {
  const text = `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("")}`;
  const href = URL.createObjectURL(new Blob([text], {type: "text/csv"}));
  el("a", {href, download: `plan-${state.plan.id}${suffix}.csv`}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
