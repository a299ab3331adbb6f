
const TOOLTIP_GAP = 12;
const tooltip = htmlElement("div", { id: "tooltip", hidden: true, ariaHidden: "true" });
let nearestPoint = null;

function centreOf(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}

// Above its point if there is room and else below, and never beyond what the reader can see.
function placeTooltip() {
  const { offsetLeft: left, offsetTop: top, width, height } = visualViewport;
  const at = nearestPoint?.isConnected && centreOf(nearestPoint);
  tooltip.hidden = !at || at.y < top || at.y > top + height;
  if (tooltip.hidden) return;
  tooltip.style.maxWidth = `${width - TOOLTIP_GAP}px`;
  const size = tooltip.getBoundingClientRect();
  const above = at.y - TOOLTIP_GAP - size.height;
  const [least, most] = [left + TOOLTIP_GAP / 2, left + width - size.width - TOOLTIP_GAP / 2];
  tooltip.style.left = `${clamp(at.x - size.width / 2, least, most)}px`;
  tooltip.style.top = `${above >= top ? above : at.y + TOOLTIP_GAP}px`;
}

// `points` lie in one place. With none, it hides the tooltip.
function showTooltip(points) {
  nearestPoint?.classList.remove("nearest");
  [nearestPoint] = points;
  nearestPoint?.classList.add("nearest");
  tooltip.textContent = points.map((point) => point.getAttribute("aria-label")).join("\n");
  placeTooltip();
}

function addTooltips(svg) {
  const position = (point) => Number(point.getAttribute("cx"));
  const points = [...svg.querySelectorAll(".tip")].sort((a, b) => position(a) - position(b));
  for (const [index, point] of points.entries()) {
    // The browser would show a second tooltip for the title.
    point.setAttribute("aria-label", point.textContent);
    point.setAttribute("role", "img");
    point.replaceChildren();
    // Tab stops once in each plot, and the arrows go from point to point.
    point.tabIndex = index === 0 ? 0 : -1;
    point.addEventListener("focus", () => point.matches(":focus-visible") && showTooltip([point]));
    point.addEventListener("blur", () => nearestPoint === point && showTooltip([]));
    point.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      points[clamp(index + step, 0, points.length - 1)].focus();
    });
  }
  const showNearest = ({ clientX: x, clientY: y }) => {
    const distances = points.map((point) => distance(centreOf(point), { x, y }));
    const least = Math.min(...distances);
    showTooltip(points.filter((_, index) => distances[index] === least));
  };
  svg.addEventListener("pointermove", showNearest);
  svg.addEventListener("pointerdown", showNearest);
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && showTooltip([]));
}

function startTooltips() {
  document.body.append(tooltip);
  document.querySelectorAll(".plot:not([data-panels]) > div > svg").forEach(addTooltips);
  addEventListener("pointerdown", (event) => event.target.closest("svg") || showTooltip([]));
  addEventListener("keydown", (event) => event.key === "Escape" && showTooltip([]));
  for (const source of [window, visualViewport]) source.addEventListener("scroll", placeTooltip);
}
