
function download(title, extension, type, text) {
  const name = `${title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").toLowerCase() || "ltcb"}.${extension}`;
  const href = URL.createObjectURL(new Blob([text], { type }));
  htmlElement("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// What is shown, with the column names and the unrounded figures of `--format csv`.
function csvOf(table) {
  const quoted = (text) => {
    // A spreadsheet would run such a text.
    const safe = text !== "-" && /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
    return /[",\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const field = (cell) => {
    const { key, value, missing } = cell.dataset;
    return missing !== undefined || cell.matches(".left-out") ? "" : value ?? quoted(key || cell.textContent);
  };
  const shown = (all) => [...all].filter((one) => !one.hidden);
  return shown(table.rows).map((row) => `${shown(row.cells).map(field).join(",")}\n`).join("");
}

// One image of a figure as it is shown: its title, panels, legend and notes, and the filter's notice.
function svgOf(figure) {
  const [margin, lineHeight] = [10, 18];
  const panels = [...figure.querySelectorAll(".plot > div:not(.narrow) > svg")];
  const width = Math.max(240, ...panels.map((panel) => Number(panel.getAttribute("width"))));
  const parts = [];
  let [x, y] = [0, 0];
  const advance = (length) => {
    if (x > 0 && x + length > width) [x, y] = [0, y + lineHeight];
    x += length;
    return x - length;
  };
  const paragraph = (text, attributes) => {
    const lines = [];
    for (const word of text.split(" ").filter(Boolean)) {
      const fits = lines.length > 0 && 1.1 * textWidth(`${lines.at(-1)} ${word}`) <= width;
      lines.push(fits ? `${lines.pop()} ${word}` : word);
    }
    for (const line of lines) parts.push(svgText(line, { x: 0, y: (y += lineHeight) - lineHeight / 2 }, "start", attributes));
  };
  const nest = (svg, at) => {
    const copy = svg.cloneNode(true);
    for (const tip of copy.querySelectorAll(".tip")) tip.remove();
    parts.push(svgElement("g", { transform: `translate(${at} ${y})` }, copy));
  };

  paragraph(figure.querySelector("figcaption").textContent, { "font-weight": "bold" });
  for (const panel of panels) {
    paragraph(panel.previousElementSibling?.textContent ?? "");
    nest(panel, 0);
    y += Number(panel.getAttribute("height"));
  }
  for (const entry of figure.querySelectorAll(".legend > span")) {
    const at = advance(48 + 1.1 * textWidth(entry.textContent));
    nest(entry.firstChild, at);
    parts.push(svgText(entry.textContent, { x: at + 30, y: y + 7 }, "start"));
  }
  y += x > 0 ? lineHeight : 0;
  for (const note of [...figure.querySelectorAll(".note"), ...document.querySelectorAll("#filtered")]) {
    if (!note.hidden) paragraph(note.textContent, { fill: MUTED });
  }
  const size = { width: width + 2 * margin, height: y + 2 * margin };
  return new XMLSerializer().serializeToString(svgElement("svg", { ...size, "font-family": "system-ui, sans-serif" },
    svgElement("style", {}, `.label { paint-order: stroke; stroke: ${PAPER}; stroke-width: 3; stroke-linejoin: round }`),
    svgElement("rect", { ...size, fill: PAPER }),
    svgElement("g", { transform: `translate(${margin} ${margin})` }, ...parts)));
}

function addSaveButtons() {
  const button = (text, onclick) => htmlElement("button", { type: "button", className: "save", onclick }, text);
  for (const holder of document.querySelectorAll(".scroll")) {
    const save = () => download(holder.ariaLabel, "csv", "text/csv", csvOf(holder.querySelector("table")));
    holder.after(button("Save as CSV", save));
  }
  for (const figure of document.querySelectorAll("figure")) {
    const save = () => download(figure.querySelector("figcaption").textContent, "svg", "image/svg+xml", svgOf(figure));
    figure.querySelector(".plot").after(button("Save as SVG", save));
  }
}
