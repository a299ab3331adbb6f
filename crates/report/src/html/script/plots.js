
const [MARKER_RADIUS, RING_RADIUS] = [4, 7];
const MAX_PLOT_WIDTH = 900;
const FEWEST_LEVELS_OF_A_LINE = 3;

function drawMarker(series, { x, y, isDoubtful }) {
  const paint = isDoubtful ? { fill: PAPER, stroke: series.colour } : { fill: series.colour };
  return svgElement("polygon", { points: series.marker, transform: `translate(${x} ${y})`, ...paint });
}

// The scales of the axes for these points, and the rectangle that they span.
function layOut(panel, points, width, height) {
  const [top, bottom, right] = [8, height - 46, width - 6];
  const y = scaleOf(panel.y, [...points, ...panel.horizontals].map((point) => point.y), bottom, top);
  const left = 26 + Math.max(18, ...y.ticks.map((tick) => textWidth(tickLabel(tick))));
  const x = scaleOf(panel.x, points.flatMap((point) => point.bar ?? [point.x]), left, right);
  return { scales: { x, y }, frame: { left, top, right, bottom } };
}

// The points of each series where they lie on the page, with their rings and labels.
function placePoints(allSeries, scales) {
  const points = allSeries.flatMap((series) => series.points);
  const frontier = allSeries.some((series) => series.isFrontier) &&
    unbeaten(points, (point) => point.x, (point) => point.y);
  return allSeries.flatMap((series) => series.points.map((point, index) => {
    const isRinged = frontier ? frontier.includes(point) : point.isRinged;
    const isOnLine = index > 0 && series.points.length >= FEWEST_LEVELS_OF_A_LINE;
    return {
      ...point, series, isRinged,
      x: scales.x.place(point.x),
      y: scales.y.place(point.y),
      bar: point.bar?.map(scales.x.place),
      radius: isRinged ? RING_RADIUS : MARKER_RADIUS,
      label: (isOnLine && point.shortLabel) || point.label,
    };
  }));
}

function pathOf(series, points) {
  if (!series.isFrontier) return points.filter((point) => point.series === series);
  const best = points.filter((point) => point.isRinged).sort((a, b) => b.x - a.x);
  return best.flatMap((point, index) => [{ x: point.x, y: (best[index - 1] ?? point).y }, point]);
}

function drawErrorBar({ bar: [from, to], y, series }) {
  const d = `M${from} ${y - 3}v6m0 -3H${to}m0 -3v6`;
  return svgElement("path", { d, fill: "none", stroke: series.colour, "stroke-width": 0.7 });
}

function drawRing({ x, y }) {
  const paint = { fill: "none", stroke: INK, "stroke-width": 1.7 };
  return svgElement("circle", { class: "ring", cx: x, cy: y, r: RING_RADIUS, ...paint });
}

function drawTip({ x, y, tip, codec }) {
  const place = { cx: x, cy: y, r: RING_RADIUS, "fill-opacity": 0 };
  return svgElement("circle", { class: "tip", "data-point-of": codec, ...place }, svgElement("title", {}, tip));
}

// The height of a codec that has no speed.
function drawHorizontal({ y, label }, scales, { left, right }) {
  const line = svgLine([left, right].map((x) => ({ x, y: scales.y.place(y) })), INK, 1);
  line.setAttribute("stroke-dasharray", "5 4");
  return svgElement("g", {}, line, svgText(label, { x: left + 6, y: scales.y.place(y) - 9 }, "start", { class: "label" }));
}

// Each name stands above its bar, so that a long one fits a phone.
function drawBars(panel, { points, colour }, width) {
  const [line, left, top] = [36, 8, 4];
  const frame = { left, top, right: width - 6, bottom: top + line * points.length + 4 };
  const most = 1.16 * Math.max(...points.map((point) => point.x));
  const place = (x) => left + ((frame.right - left) * x) / most;
  const scales = { x: { place, ticks: linearTicks(0, most, clamp(width / 60, 4, 10)) }, y: { ticks: [] } };
  const bar = (point, index) => {
    const [x, y] = [place(point.x), top + line * index + 26];
    const paint = point.isDoubtful ? { fill: PAPER, stroke: colour } : { fill: colour };
    return svgElement("g", { class: "bar" },
      svgElement("rect", { x: left, y: y - 7, width: x - left, height: 14, ...paint }),
      svgText(point.label, { x: left + 4, y: y - 16 }, "start"),
      svgText(point.shortLabel, { x: x + 4, y }, "start"));
  };
  return [frame.bottom + 46, [...drawAxes(panel, scales, frame, width), ...points.map(bar)]];
}

function drawPoints(panel, data, width) {
  const height = clamp(0.52 * width, 380, 460);
  const { scales, frame } = layOut(panel, data, width, height);
  const points = placePoints(panel.series, scales);
  const paths = panel.series.filter((series) => series.hasLine).map((series) => [series, pathOf(series, points)]);
  const withBars = points.filter((point) => point.bar);
  const lines = [
    ...paths.flatMap(([, path]) => path.slice(1).map((end, index) => [path[index], end])),
    ...withBars.map(({ bar, y }) => bar.map((x) => ({ x, y }))),
  ];
  return [height, [
    ...drawAxes(panel, scales, frame, width),
    ...panel.horizontals.map((horizontal) => drawHorizontal(horizontal, scales, frame)),
    ...withBars.map(drawErrorBar),
    ...paths.map(([series, path]) => svgLine(path, series.colour, 1.7)),
    ...points.map((point) => drawMarker(point.series, point)),
    ...points.filter((point) => point.isRinged).map(drawRing),
    ...drawLabels(points, lines, frame),
    ...points.map(drawTip)]];
}

function drawPanel(panel, width) {
  const data = panel.series.flatMap((series) => series.points);
  if (data.length === 0) return htmlElement("p", {}, `${panel.title}: no codec that passes the filter has a point.`);
  const bars = panel.series.find((series) => series.isBars);
  const [height, parts] = bars ? drawBars(panel, bars, width) : drawPoints(panel, data, width);
  const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": panel.title };
  return htmlElement("div", {}, htmlElement("p", {}, panel.title), svgElement("svg", attributes, ...parts));
}

function drawLegend(panels) {
  const drawn = panels.flatMap((panel) => panel.series).filter((s) => s.name && (s.isFrontier || s.points.length > 0));
  const entry = (series) => {
    const symbol = svgElement("svg", { width: 24, height: 14, "aria-hidden": true });
    if (series.hasLine) symbol.append(svgLine([{ x: 0, y: 7 }, { x: 24, y: 7 }], series.colour, 2));
    if (!series.isFrontier) symbol.append(drawMarker(series, { x: 12, y: 7 }));
    return htmlElement("span", {}, symbol, series.name);
  };
  const byName = new Map(drawn.map((series) => [series.name, series]));
  return htmlElement("p", { className: "legend" }, ...[...byName.values()].map(entry));
}

function showPlots(isShown) {
  for (const holder of document.querySelectorAll("[data-panels]")) {
    const panels = JSON.parse(holder.dataset.panels);
    for (const series of panels.flatMap((panel) => panel.series)) {
      series.points = series.points.filter((point) => isShown(point.codec));
    }
    for (const panel of panels) panel.horizontals = panel.horizontals.filter(({ codec }) => isShown(codec));
    const width = clamp(holder.clientWidth, 240, MAX_PLOT_WIDTH);
    holder.replaceChildren(...panels.map((panel) => drawPanel(panel, width)), drawLegend(panels));
    holder.querySelectorAll("div > svg").forEach(addTooltips);
  }
}
