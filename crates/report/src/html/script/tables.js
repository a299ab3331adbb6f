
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

function makeTablesSortable() {
  for (const header of document.querySelectorAll("thead th")) {
    // With a real button in it, Chromium would not repeat the heading on each printed page.
    const button = htmlElement("span", { role: "button", tabIndex: 0 }, ...header.childNodes);
    button.addEventListener("click", () => sortBy(header));
    button.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      sortBy(header);
    });
    header.append(button);
  }
}

function numberCell(value, text) {
  const cell = htmlElement("td", { className: "number" }, text);
  Object.assign(cell.dataset, value === null ? { missing: "" } : { value });
  return cell;
}

function markLeast(cells) {
  const shown = cells.filter((cell) => "value" in cell.dataset && !cell.hidden && !cell.parentNode.hidden);
  const least = Math.min(...shown.map((cell) => cell.dataset.value));
  for (const cell of shown) {
    const isLeast = Number(cell.dataset.value) === least;
    if (isLeast === Boolean(cell.firstElementChild)) continue;
    cell.replaceChildren(isLeast ? htmlElement("strong", {}, cell.textContent) : cell.textContent);
  }
}

// A cell of a sweep's grid is emptied, and a list of codecs is written again.
function filterCell(cell, isShown) {
  const codecs = JSON.parse(cell.dataset.codecs).filter(isShown);
  cell.classList.toggle("left-out", codecs.length === 0);
  if (cell.matches(".number")) return;
  const label = (codec) => document.querySelector(`#filters input[value="${codec}"]`).dataset.label;
  cell.dataset.whole ??= cell.textContent;
  const isWhole = codecs.length === JSON.parse(cell.dataset.codecs).length;
  cell.textContent = isWhole ? cell.dataset.whole : codecs.map(label).join(", ");
}

function filterTables(isShown, isCorpusShown) {
  for (const cell of document.querySelectorAll("[data-codecs]")) filterCell(cell, isShown);
  for (const part of document.querySelectorAll("table [data-codec], .note[data-codec], [data-corpus], tr:has([data-codecs])")) {
    const { codec, corpus } = part.dataset;
    const isEmptied = part.matches("tr:has([data-codecs])") && !part.querySelector("[data-codecs]:not(.left-out)");
    part.hidden = isEmptied || !isShown(codec) || (corpus !== undefined && !isCorpusShown(corpus));
  }
  for (const holder of document.querySelectorAll(".table")) {
    holder.querySelector(".nothing")?.remove();
    const scroller = holder.querySelector(".scroll");
    scroller.hidden = Boolean(holder.querySelector("tbody tr")) && !holder.querySelector("tbody tr:not([hidden])");
    holder.querySelector(".save").hidden = scroller.hidden;
    if (scroller.hidden) scroller.after(htmlElement("p", { className: "nothing" }, "No row passes the filter."));
  }
  // The least size of each file and of each grid, and the least time at each link speed, are among those shown.
  for (const table of document.querySelectorAll("table:has(strong)")) {
    const [headings, ...rows] = [...table.rows].map((row) => [...row.cells]);
    for (const cells of rows) markLeast(cells.filter((cell) => "codec" in cell.dataset));
    markLeast([...table.querySelectorAll("[data-codecs]:not(.left-out)")]);
    for (const { cellIndex } of headings.filter((heading) => "leastIsBest" in heading.dataset)) {
      markLeast(rows.map((cells) => cells[cellIndex]));
    }
  }
}
