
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
  const y = scaleOf(panel.y, points.map((point) => point.y), bottom, top);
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

function drawPanel(panel, width) {
  const title = htmlElement("p", {}, panel.title);
  const data = panel.series.flatMap((series) => series.points);
  if (data.length === 0) return htmlElement("p", {}, `${panel.title}: no codec passes the filter.`);
  const height = clamp(0.52 * width, 380, 460);
  const { scales, frame } = layOut(panel, data, width, height);
  const points = placePoints(panel.series, scales);
  const paths = panel.series.filter((series) => series.hasLine).map((series) => [series, pathOf(series, points)]);
  const withBars = points.filter((point) => point.bar);
  const lines = [
    ...paths.flatMap(([, path]) => path.slice(1).map((end, index) => [path[index], end])),
    ...withBars.map(({ bar, y }) => bar.map((x) => ({ x, y }))),
  ];
  const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": panel.title };
  return htmlElement("div", {}, title, svgElement("svg", attributes,
    ...drawAxes(panel, scales, frame, width),
    ...withBars.map(drawErrorBar),
    ...paths.map(([series, path]) => svgLine(path, series.colour, 1.7)),
    ...points.map((point) => drawMarker(point.series, point)),
    ...points.filter((point) => point.isRinged).map(drawRing),
    ...drawLabels(points, lines, frame),
    ...points.map(drawTip)));
}

function drawLegend(panels) {
  const drawn = panels.flatMap((panel) => panel.series).filter((s) => s.isFrontier || s.points.length > 0);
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
    const width = clamp(holder.clientWidth, 240, MAX_PLOT_WIDTH);
    holder.replaceChildren(...panels.map((panel) => drawPanel(panel, width)), drawLegend(panels));
    holder.querySelectorAll("div > svg").forEach(addTooltips);
  }
}
