"use strict";

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const order = (first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[header.cellIndex]);
    // A cell with no value is last either way.
    const gap = ("missing" in a.dataset) - ("missing" in b.dataset);
    if (gap) return gap;
    if ("value" in a.dataset && "value" in b.dataset) return sign * (a.dataset.value - b.dataset.value);
    return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
  };
  for (const row of [...body.rows].sort(order)) body.append(row);
}

for (const header of document.querySelectorAll("thead th")) {
  const button = document.createElement("button");
  button.append(...header.childNodes);
  button.addEventListener("click", () => sortBy(header));
  header.append(button);
}

const filters = document.getElementById("filters");
if (filters) {
  filters.hidden = false;
  filters.addEventListener("change", ({ target }) => {
    for (const part of document.querySelectorAll(`[data-codec="${target.value}"]`)) {
      part.hidden = !target.checked;
    }
  });
}

// A tooltip needs a mouse, so for touch and keyboard its text also appears under the plot.
for (const point of document.querySelectorAll(".tip")) {
  const caption = point.closest("figure").querySelector("figcaption");
  point.setAttribute("tabindex", "0");
  for (const event of ["focus", "pointerenter"]) {
    point.addEventListener(event, () => (caption.textContent = point.textContent));
  }
}
