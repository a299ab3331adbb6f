
// In ems of a table's type: the width of A4 or Letter, and of a column whose text may wrap.
const [PRINTED_EMS, WRAPPED_EMS] = [56, 18];

// The places of the columns in each part. Every part begins with those that name the rows.
function printedParts(table) {
  const em = parseFloat(getComputedStyle(table).fontSize);
  const columns = [...table.rows[0].cells].filter((cell) => !cell.hidden).map((cell) => ({
    place: cell.cellIndex,
    ems: Math.min(cell.offsetWidth / em, cell.matches(".number") ? Infinity : WRAPPED_EMS),
  }));
  const keys = columns.splice(0, Number(table.dataset.keyColumns));
  const widthOf = (part) => part.reduce((sum, column) => sum + column.ems, 0);
  const parts = [];
  for (const column of columns) {
    if (!parts.length || widthOf([...parts.at(-1), column]) > PRINTED_EMS) parts.push([...keys]);
    parts.at(-1).push(column);
  }
  return parts.map((part) => ({ places: part.map((column) => column.place), ems: widthOf(part) }));
}

function splitWideTables() {
  for (const table of document.querySelectorAll(".scroll:not(details:not([open]) *) > table")) {
    const parts = printedParts(table);
    // Even one part gets a copy, whose type is sized for the columns that the filter has left.
    if (parts.length === 0 || table.offsetWidth === 0) continue;
    table.parentNode.classList.add("split");
    table.parentNode.after(...parts.map(({ places, ems }) => {
      const copy = table.cloneNode(true);
      for (const row of copy.rows) row.replaceChildren(...places.map((place) => row.cells[place]));
      copy.style.setProperty("--ems", ems);
      return htmlElement("div", { className: "printed" }, copy);
    }));
  }
}

function joinSplitTables() {
  for (const part of document.querySelectorAll(".printed")) part.remove();
  for (const holder of document.querySelectorAll(".split")) holder.classList.remove("split");
}
