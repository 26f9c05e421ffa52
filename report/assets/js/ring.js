// Flows without a map: the sites stand on a ring, grouped by region.

// drawRing places the stops of all the plans among, so that their rings compare.
function drawRing(plan, among, scales, width) {
  const everyStop = new Map(among.flatMap(stopsOf).map((stop) => [stop.name, stop]));
  const {angles, regions, step} = ringAngles([...everyStop.values()]);
  const letters = Math.min(width < 480 ? 11 : 20, d3.max(everyStop.keys(), (name) => name.length) ?? 0);
  const upright = everyStop.size <= 12; // few labels need not turn with the ring
  const height = Math.min(width, clamp(340 + 8 * everyStop.size, 380, 660)), room = 28 + 6.4 * letters;
  const radius = Math.min(width / 2 - room, height / 2 - (upright ? 36 : room));
  const at = (angle, r) => [width / 2 + r * Math.cos(angle), height / 2 + r * Math.sin(angle)];
  const stops = stopsOf(plan), places = new Map(stops.map((stop) => [stop.name, at(angles.get(stop.name), radius)]));
  const bend = ([x0, y0], [x1, y1]) => [
    0.3 * width + 0.2 * (x0 + x1) + 0.06 * (y1 - y0), 0.3 * height + 0.2 * (y0 + y1) - 0.06 * (x1 - x0)];

  const arc = ([region, members]) => {
    const start = angles.get(members[0].name) - 0.35 * step, end = angles.get(members.at(-1).name) + 0.35 * step, r = radius + 13;
    return svg("path.region", {d: `M${at(start, r)}A${r},${r} 0 ${Number(end - start > Math.PI)} 1 ${at(end, r)}`}, svg("title", region));
  };
  const label = (stop) => {
    const angle = angles.get(stop.name), flipped = Math.cos(angle) < 0;
    return svg(`text.${stop.parts.size > 0 ? "place" : "minor"}`, {
      y: 4, "text-anchor": flipped && "end",
      transform: `translate(${at(angle, radius + (upright ? 24 : 20))}) rotate(${upright ? 0 : angle * 180 / Math.PI + (flipped ? 180 : 0)})`,
    }, shortened(stop.name, letters));
  };
  const roomy = d3.sort(stops, (stop) => -stop.workshare).filter(spacedBy(10 / (radius + 20), (stop) => angles.get(stop.name)));
  return canvas(width, height, {role: "img", "aria-label": `The flows of ${plan.mention}, on a ring of sites`},
    [...regions].map(arc), drawLinks(plan, places, bend, scales, 0.9), drawStops(stops, places, scales, 0.9), roomy.map(label));
}

// spacedBy returns a filter that drops an item too close to one it has kept.
function spacedBy(least, positionOf) {
  const kept = [];
  return (item) => kept.every((position) => Math.abs(position - positionOf(item)) >= least) && kept.push(positionOf(item));
}
