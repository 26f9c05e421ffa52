// Where sites are drawn: on the map, or on a ring where coordinates are missing.

const world = JSON.parse(document.getElementById("world").textContent);

function isLocated(site) {
  return site.lat != null && site.lon != null;
}

function defaultLayout() {
  return stopsOf(recommended).every(isLocated) ? "map" : "ring";
}

// project is Miller's projection, in the units of the world's paths.
function project({lat, lon}) {
  const radians = Math.PI / 180;
  return [lon * radians, -1.25 * Math.log(Math.tan(Math.PI / 4 + 0.4 * lat * radians))].map((x) => x * world.unitsPerRadian);
}

function degrees(n) {
  return n * world.unitsPerRadian * Math.PI / 180;
}

// A view is the part of the world that a map must show: {x, y, width, height}, about its centre.
function viewAround(points, smallest) {
  if (points.length === 0) return {x: 0, y: 0, width: degrees(360), height: degrees(120)};
  const [left, right] = d3.extent(points, ([x]) => x), [top, bottom] = d3.extent(points, ([, y]) => y);
  return {x: (left + right) / 2, y: (top + bottom) / 2, width: Math.max(right - left, smallest), height: Math.max(bottom - top, smallest / 2)};
}

// wholeView holds every site, so that the map stands still from plan to plan.
function wholeView() {
  return viewAround(network.sites.filter(isLocated).map(project), degrees(40));
}

// crowdedView closes in on the plants that a whole map cannot tell apart: those
// near the plant that has the most neighbours. It is square.
function crowdedView(stops) {
  const points = stops.filter((stop) => isLocated(stop) && stop.parts.size > 0).map(project);
  const reach = degrees(20);
  const around = ([x, y]) => points.filter(([px, py]) => Math.hypot(px - x, py - y) <= reach);
  const view = viewAround(d3.greatest(points.map(around), (near) => near.length) ?? [], degrees(6));
  const side = Math.max(view.width, view.height);
  return {...view, width: side, height: side};
}

// camera fits a view into a drawing, with a margin for labels.
function camera(view, width, height, margin) {
  const zoom = Math.min((width - 2 * margin) / view.width, (height - 2 * margin) / view.height);
  const left = width / 2 - zoom * view.x, top = height / 2 - zoom * view.y;
  return {
    zoom, width, height, transform: `translate(${left},${top}) scale(${zoom})`,
    toScreen: ([x, y]) => [left + zoom * x, top + zoom * y],
    toWorld: ([x, y]) => [(x - left) / zoom, (y - top) / zoom],
  };
}

// ringAngles spaces stops around a circle, with a gap between regions.
function ringAngles(stops) {
  const regions = d3.group(d3.sort(stops, (a, b) => alphabetically(a.region, b.region) || alphabetically(a.name, b.name)), (stop) => stop.region);
  const gap = regions.size > 1 && regions.size < stops.length ? 0.8 : 0;
  const step = 2 * Math.PI / (stops.length + gap * regions.size), angles = new Map();
  let slot = 0.5;
  for (const members of regions.values()) {
    for (const stop of members) angles.set(stop.name, step * slot++ - Math.PI / 2);
    slot += gap;
  }
  return {angles, regions, step};
}
