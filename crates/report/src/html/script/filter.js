
// Calls `show` at each change, with a function that says whether a codec's number passes.
function startFilter(form, show) {
  const boxes = [...form.querySelectorAll("[type=checkbox]")];
  const speeds = [...form.querySelectorAll("[type=number]")];
  const family = form.querySelector("#family");
  // It stays in view and is printed, so that no reader takes a part for the whole.
  const notice = htmlElement("p", { id: "filtered", className: "warning", role: "status", hidden: true });
  form.closest("main").prepend(notice);

  const update = () => {
    const limits = speeds.filter((input) => input.valueAsNumber > 0);
    const isFast = (box) => limits.every((limit) => box.dataset[limit.name] >= limit.valueAsNumber);
    const passes = boxes.map((box) => box.checked && isFast(box));
    const count = passes.filter(Boolean).length;
    const terms = limits.map((limit) => `${limit.name} at ${limit.value} MB/s or more`).join(" and ");
    const which = terms ? `, which ${terms} on each corpus` : "";
    const before = form.getBoundingClientRect().top;
    notice.hidden = count === boxes.length;
    notice.textContent = `Showing ${count} of ${boxes.length} codecs${which}.`;
    show((codec) => passes[codec] ?? true);
    // The answer above has changed its height, and the controls should not move under the pointer.
    scrollBy(0, form.getBoundingClientRect().top - before);
  };
  const choose = (isChosen) => {
    for (const box of boxes) box.checked = isChosen(box);
    update();
  };

  const families = new Set(boxes.map((box) => box.dataset.family).filter(Boolean));
  family.append(...[...families].sort().map((name) => new Option(name, name)));
  family.parentNode.hidden = families.size < 2;
  family.addEventListener("change", () =>
    choose((box) => !family.value || box.dataset.family === family.value));
  form.querySelector("#all").addEventListener("click", () => {
    for (const input of [family, ...speeds]) input.value = "";
    choose(() => true);
  });
  form.querySelector("#none").addEventListener("click", () => {
    family.value = "";
    choose(() => false);
  });
  form.addEventListener("input", ({ target }) => {
    if (boxes.includes(target)) family.value = "";
    if (target !== family) update();
  });
  form.hidden = false;
}
