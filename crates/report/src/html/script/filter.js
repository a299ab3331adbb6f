
// A longer list of names would fill a phone's screen.
const MAX_NAMES_IN_NOTICE = 6;

// Calls `show` at each change, with two functions: whether a codec's number passes, and a corpus's.
function startFilter(form, show) {
  const boxes = [...form.querySelectorAll("[type=checkbox]")];
  const speeds = [...form.querySelectorAll("[type=number]")];
  const corpus = form.querySelector("#corpus");
  const families = new Map(boxes.map((box) => [box.dataset.family, []]));
  for (const box of boxes) families.get(box.dataset.family).push(box);
  const isChecked = (box) => box.checked;
  // It stays in view and is printed, so that no reader takes a part for the whole.
  const notice = htmlElement("p", { id: "filtered", className: "warning", role: "status", hidden: true });
  form.closest("main").prepend(notice);
  new ResizeObserver(() => document.documentElement.style.setProperty("--notice", `${notice.offsetHeight}px`))
    .observe(notice);

  const wholeFamilies = () =>
    boxes.every(isChecked) ? [] : [...families.keys()].filter((name) => families.get(name).every(isChecked));
  const limits = () => speeds.filter((input) => input.valueAsNumber > 0);
  const isChosenCorpus = (number) => !corpus.value || Number(number) === corpus.selectedIndex - 1;
  // A codec's speeds on each chosen corpus that it ran on.
  const speedsOf = (box) => JSON.parse(box.dataset.speeds).filter((pair, number) => pair && isChosenCorpus(number));
  const isFast = (box) => limits().every((limit) =>
    speedsOf(box).every((pair) => pair[limit.dataset.direction] >= limit.valueAsNumber));
  const isUntimed = (box) => limits().some((limit) => speedsOf(box).some((pair) => pair[limit.dataset.direction] === null));

  const inWords = (shown) => {
    const names = shown.length > 0 && shown.length < boxes.length && shown.length <= MAX_NAMES_IN_NOTICE;
    const terms = limits().map((limit) => `${limit.name} at ${limit.value} MB/s or more`).join(" and ");
    const where = !corpus.value && corpus.length > 2 ? " on each corpus" : "";
    const untimed = boxes.filter((box) => box.checked && isUntimed(box)).length;
    return `Showing ${shown.length} of ${boxes.length} codecs${corpus.value && `, on ${corpus.value} alone`}` +
      (names ? `: ${shown.map((box) => box.dataset.label).join(", ")}.` : ".") +
      (terms && ` They must ${terms}${where}.`) +
      (untimed > 0 ? ` That leaves out ${untimed} with no times.` : "");
  };

  const update = () => {
    const passes = boxes.map((box) => box.checked && isFast(box) && (!corpus.value || speedsOf(box).length > 0));
    const shown = boxes.filter((_, number) => passes[number]);
    const before = form.getBoundingClientRect().top;
    notice.hidden = shown.length === boxes.length && !corpus.value;
    notice.textContent = inWords(shown);
    for (const button of form.querySelectorAll("[aria-pressed]")) {
      button.ariaPressed = wholeFamilies().includes(button.value);
    }
    show((codec) => passes[codec] ?? true, isChosenCorpus);
    return form.getBoundingClientRect().top - before;
  };

  const toAddress = () => {
    const whole = wholeFamilies();
    const single = boxes.every(isChecked) ? [] : boxes.filter((box) => box.checked && !whole.includes(box.dataset.family));
    return new URLSearchParams([
      ...whole.map((name) => ["family", name]),
      ...single.map((box) => ["codec", box.dataset.label]),
      ...(boxes.some(isChecked) ? [] : [["codec", ""]]),
      ...(corpus.value ? [["corpus", corpus.value]] : []),
      ...limits().map((limit) => [limit.name, limit.value]),
    ]);
  };
  const fromAddress = () => {
    const chosen = new URLSearchParams(location.hash.slice(1));
    const isAll = !chosen.has("family") && !chosen.has("codec");
    for (const box of boxes) {
      const { family, label } = box.dataset;
      box.checked = isAll || chosen.getAll("family").includes(family) || chosen.getAll("codec").includes(label);
    }
    for (const input of speeds) input.value = chosen.get(input.name) ?? "";
    corpus.selectedIndex = Math.max(0, [...corpus.options].findIndex(({ value }) => value === chosen.get("corpus")));
    update();
  };

  const change = () => {
    // The answer above has changed its height, and the controls should not move under the pointer.
    scrollBy(0, update());
    history.replaceState(null, "", `#${toAddress()}`);
  };
  const choose = (isChosen) => {
    const chosen = boxes.map(isChosen);
    boxes.forEach((box, number) => (box.checked = chosen[number]));
    change();
  };

  for (const name of families.size > 1 ? [...families.keys()].sort() : []) {
    const button = htmlElement("button", { type: "button", value: name, ariaPressed: "false" }, name);
    // The first family stands alone, and each further one joins it or leaves.
    button.addEventListener("click", () => {
      const [wasAll, wasPressed] = [boxes.every(isChecked), button.ariaPressed === "true"];
      const isKept = (box) => (box.dataset.family === name ? !wasPressed : box.checked && !wasAll);
      choose(boxes.some(isKept) ? isKept : () => true);
    });
    form.querySelector("#families").append(button);
  }
  form.querySelector("#all").addEventListener("click", () => {
    for (const input of [corpus, ...speeds]) input.value = "";
    choose(() => true);
  });
  form.querySelector("#none").addEventListener("click", () => choose(() => false));
  form.addEventListener("input", change);
  // A link to a section would take the filter's place in the address.
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      if (!String(toAddress())) return;
      event.preventDefault();
      document.querySelector(link.hash).scrollIntoView();
    });
  }
  addEventListener("hashchange", fromAddress);
  form.hidden = false;
  if (location.hash.includes("=")) fromAddress();
}
