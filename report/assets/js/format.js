// Numbers and names as people read them.

const numberFormats = {
  whole: new Intl.NumberFormat("en", {maximumFractionDigits: 0}),
  fine: new Intl.NumberFormat("en", {maximumSignificantDigits: 4}),
};

const alphabetically = new Intl.Collator("en", {numeric: true}).compare;

// number keeps every whole digit, and at least four that are significant.
function number(x) {
  const size = Math.abs(x);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) return x.toExponential(3);
  return numberFormats[size >= 1000 ? "whole" : "fine"].format(x);
}

function percent(fraction) {
  const size = Math.abs(fraction);
  return `${Number((100 * fraction).toFixed(size < 0.01 ? 2 : size < 1 ? 1 : 0))}%`;
}

// gapText rounds up, so that what it says is still proved.
function gapText(gap) {
  return `${(Math.ceil(gap * 1e4) / 100).toFixed(2)}%`;
}

// workshare formats a figure that is already in percent.
function workshare(x) {
  return `${x.toFixed(2)}%`;
}

function signed(x, format = number) {
  return (x > 0 ? "+" : x < 0 ? "−" : "") + format(Math.abs(x));
}

function count(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}

function nearlyEqual(a, b) {
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}

// spread is the range of a figure, which rounding errors alone do not open.
function spread(items, valueOf) {
  const [low, high] = d3.extent(items, valueOf);
  return [low, nearlyEqual(low, high) ? low : high];
}

// change shows how x differs from a reference, where lower is better.
function change(x, reference) {
  if (nearlyEqual(x, reference)) return el("span.change", "no change");
  return el(`span.change.${x < reference ? "better" : "worse"}`,
    reference === 0 ? signed(x) : signed(x / reference - 1, percent));
}

// ticksOf returns about n round values of a scale, as [value, label].
function ticksOf(scale, n) {
  const largest = d3.max(scale.domain(), Math.abs);
  const format = scale.tickFormat(n, largest >= 1e15 ? "~e" : largest >= 1e4 ? "~s" : ",~f");
  return scale.ticks(n).map((x) => [x, x === 0 ? "0" : format(x).replace("G", "B")]);
}
