
function htmlElement(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

function svgElement(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

function svgLine(points, stroke, width) {
  const list = points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  return svgElement("polyline", { points: list, fill: "none", stroke, "stroke-width": width });
}

// The greys of the plots that Rust draws, which the style sheet changes in dark mode.
const [INK, MUTED, GRID, PAPER] = ["#222222", "#666666", "#E6E6E6", "#FFFFFF"];
const TEXT_SIZE = 12;

function svgText(text, { x, y }, anchor, attributes = {}) {
  const style = { fill: INK, "font-size": TEXT_SIZE, "text-anchor": anchor, dy: ".35em" };
  return svgElement("text", { x, y, ...style, ...attributes }, text);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${TEXT_SIZE}px system-ui, sans-serif`;

function textWidth(text) {
  return ruler.measureText(text).width;
}

function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}
