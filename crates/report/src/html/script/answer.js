
// The items that no other beats on one measure and equals or beats on the other.
function unbeaten(items, gain, cost) {
  const beats = (a, b) =>
    gain(a) >= gain(b) && cost(a) <= cost(b) && (gain(a) > gain(b) || cost(a) < cost(b));
  return items.filter((item) => !items.some((other) => beats(other, item)));
}

function showAnswers(isShown) {
  for (const list of document.querySelectorAll(".answer ul")) {
    const contenders = [...list.children].map((item) => {
      const { codec, gain, cost } = item.dataset;
      item.hidden = true;
      return { item, codec, gain: Number(gain), cost: Number(cost) };
    });
    const chosen = contenders.filter(({ codec }) => isShown(codec));
    for (const { item } of unbeaten(chosen, (c) => c.gain, (c) => c.cost)) item.hidden = false;
    list.nextElementSibling.hidden = chosen.length > 0;
  }
}

// Each choice that is ever the quickest, with the link speed from which it is. This is
// `ltcb_studies::report::trade_off::winners`, and a test holds the two to the same answers.
function winnersOf(choices) {
  const [smallest] = [...choices].sort((a, b) => a.bytes - b.bytes || a.seconds - b.seconds);
  const winners = [];
  for (let next = smallest && { ...smallest, from: 0 }; next; ) {
    const current = next;
    winners.push(current);
    const crossing = (rival) =>
      (8 * Math.max(0, rival.bytes - current.bytes)) / (current.seconds - rival.seconds);
    [next] = choices
      .filter((rival) => rival.seconds < current.seconds)
      .map((rival) => ({ ...rival, from: crossing(rival) }))
      .sort((a, b) => a.from - b.from || a.seconds - b.seconds);
  }
  return winners;
}

function linkSpeedCell(speed) {
  const prefixes = [["T", 1e12], ["G", 1e9], ["M", 1e6], ["k", 1e3]];
  const [prefix, scale] = prefixes.find(([, least]) => speed >= least) ?? ["", 1];
  return numberCell(speed, `${Number((speed / scale).toPrecision(3))} ${prefix}bit/s`);
}

function crossingUncertaintyCell(slower, quicker) {
  if (!quicker || slower.uncertainty === null || quicker.uncertainty === null) {
    return numberCell(null, "-");
  }
  const fraction = (slower.uncertainty + quicker.uncertainty) / (slower.seconds - quicker.seconds);
  return numberCell(fraction, `±${(100 * fraction).toFixed(fraction < 0.0995 ? 1 : 0)}%`);
}

function showWinners(isShown) {
  for (const holder of document.querySelectorAll("[data-choices]")) {
    const table = holder.querySelector("table");
    const hasDoubtColumn = table.rows[0].cells.length > 4;
    const winners = winnersOf(JSON.parse(holder.dataset.choices).filter((c) => isShown(c.codec)));
    const row = (winner, place) => {
      const [{ name, doubt, from }, next] = [winner, winners[place + 1]];
      return htmlElement("tr", {},
        htmlElement("td", {}, doubt && !hasDoubtColumn ? `${name} (${doubt})` : name),
        linkSpeedCell(from),
        next ? linkSpeedCell(next.from) : numberCell(null, "any"),
        crossingUncertaintyCell(winner, next),
        ...(hasDoubtColumn ? [htmlElement("td", {}, doubt)] : []));
    };
    table.tBodies[0].replaceChildren(...winners.map(row));
    for (const header of table.rows[0].cells) header.removeAttribute("aria-sort");
  }
}
