
// Maps `values` onto the pixels from `from` to `to`, with a margin at each end.
function scaleOf(axis, values, from, to) {
  const [warp, unwarp] = axis.isLog ? [Math.log10, (power) => 10 ** power] : [Number, Number];
  const [least, most] = [Math.min(...values), Math.max(...values)].map(warp);
  const lone = axis.isLog ? 0.35 : 0.2 * Math.abs(most) || 1;
  const margin = most - least > 1e-9 * Math.abs(most) ? (axis.isLog ? 0.06 : 0.11) * (most - least) : lone;
  const [low, high] = [least - margin, most + margin];
  const maxTicks = clamp(Math.abs(to - from) / 44, 4, 10);
  return {
    place: (value) => from + ((to - from) * (warp(value) - low)) / (high - low),
    ticks: (axis.isLog ? logTicks : linearTicks)(unwarp(low), unwarp(high), maxTicks),
  };
}

function linearTicks(low, high, maxCount) {
  const power = 10 ** Math.floor(Math.log10((high - low) / maxCount));
  const step = power * [1, 2, 5, 10, 20].find((digit) => digit * power >= (high - low) / maxCount);
  const [first, last] = [Math.ceil(low / step), Math.floor(high / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

function logTicks(low, high, maxCount) {
  const [first, last] = [low, high].map((end) => Math.floor(Math.log10(end)));
  const powers = Array.from({ length: last - first + 1 }, (_, index) => 10 ** (first + index));
  const multiples = (digits) =>
    powers.flatMap((power) => digits.map((digit) => digit * power)).filter((v) => low <= v && v <= high);
  if (multiples([1, 2, 5]).length < 3) return linearTicks(low, high, maxCount);
  const fitting = [[1, 2, 5], [1, 3]].map(multiples).find((ticks) => ticks.length <= maxCount);
  return fitting ?? multiples([1]).filter((_, index) => index % Math.ceil(powers.length / maxCount) === 0);
}

// Twelve digits turn 0.30000000000000004 into 0.3.
function tickLabel(value) {
  return Number(value.toPrecision(12)).toLocaleString("en", { maximumSignificantDigits: 12 });
}

function drawAxes(panel, scales, frame, width) {
  const { left, top, right, bottom } = frame;
  const parts = [];
  let freeFrom = -Infinity;
  for (const tick of scales.x.ticks) {
    const [x, label] = [scales.x.place(tick), tickLabel(tick)];
    parts.push(svgLine([{ x, y: top }, { x, y: bottom }], GRID, 1));
    if (x - textWidth(label) / 2 < freeFrom || x + textWidth(label) / 2 > width) continue;
    parts.push(svgText(label, { x, y: bottom + 12 }, "middle"));
    freeFrom = x + textWidth(label) / 2 + 6;
  }
  for (const tick of scales.y.ticks) {
    const y = scales.y.place(tick);
    parts.push(svgLine([{ x: left, y }, { x: right, y }], GRID, 1));
    parts.push(svgText(tickLabel(tick), { x: left - 5, y }, "end"));
  }
  const middle = Math.min((left + right) / 2, width - textWidth(panel.x.title) / 2);
  return [
    ...parts,
    svgLine([{ x: left, y: top }, { x: left, y: bottom }, { x: right, y: bottom }], MUTED, 1),
    svgText(panel.x.title, { x: middle, y: bottom + 32 }, "middle"),
    svgText(panel.y.title, { x: -(top + bottom) / 2, y: 8 }, "middle", { transform: "rotate(-90)" }),
  ];
}
