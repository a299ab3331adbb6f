
function start() {
  let isShown = () => true;
  makeTablesSortable();
  addSaveButtons();
  startTooltips();
  showPlots(isShown);
  const form = document.getElementById("filters");
  if (form) {
    startFilter(form, (passes, isCorpusShown) => {
      isShown = passes;
      for (const show of [showAnswers, showWinners, filterTables, showPlots]) show(isShown, isCorpusShown);
      showTooltip([]);
    });
  }
  // A phone also reports a resize when it hides its address bar.
  let width = document.body.clientWidth;
  addEventListener("resize", () => {
    if (width !== document.body.clientWidth) showPlots(isShown);
    width = document.body.clientWidth;
    placeTooltip();
  });
  addEventListener("beforeprint", () => {
    joinSplitTables();
    splitWideTables();
  });
  addEventListener("afterprint", joinSplitTables);
}

start();
