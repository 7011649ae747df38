// What stands around the chart: the buttons above it, and the slider, the legend and the notice below.
import { make } from "./pane.js";

const headingsOf = (board) => board.panes[1].lines.filter((line) => line.count);
const isAllFolded = (board) => headingsOf(board).every((line) => board.view.isFolded(line));

export function listenToControls(board) {
  const { view } = board;
  board.part(".fold-all").addEventListener("click", () => board.fold(headingsOf(board), !isAllFolded(board)));
  board.part(".tools").addEventListener("click", ({ target }) => {
    const { zoom, choice } = target.dataset;
    const selected = board.line(board.selected);
    if (!zoom && !choice) return;
    if (choice) view[choice] = !view[choice];
    else view.zoomTo(Number(zoom), selected?.left ?? placeInView(board));
    board.arrange();
    if (choice && selected) board.reveal(selected);
  });
  board.part(".actions").addEventListener("click", ({ target }) => {
    if (!target.dataset.action) return;
    board.send("action", { name: target.dataset.action });
    board.sheet.focus({ preventScroll: true });
  });
  board.part(".pan").addEventListener("input", ({ target }) => {
    const [low, high] = view.bounds();
    view.panTo(low + target.value * (high - low - view.span));
    board.drawSoon();
  });
}

// Where a zoom begins: from the whole job, at the first work to be seen that is not in the past.
function placeInView({ view, panes: [, work] }) {
  if (view.zoom !== 0) return view.low + view.span / 9;
  const starts = work.lines.slice(...work.window(0)).map((line) => line.left);
  return Math.max(view.scene.today, starts.length ? Math.min(...starts) : -Infinity);
}

export function drawTools(board) {
  const { view } = board;
  for (const button of board.root.querySelectorAll("[data-zoom], [data-choice]")) {
    const { zoom, choice } = button.dataset;
    button.ariaPressed = zoom ? Number(zoom) === view.zoom : view[choice];
  }
  board.part('[data-zoom="0"]').textContent = view.scene.dates ? "Filtered dates" : "Whole job";
  board.part(".fold-all").textContent = isAllFolded(board) ? "Unfold all" : "Fold all";
  board.part(".fold-all").hidden = !headingsOf(board).length;
  const [low, high] = view.bounds();
  const spare = high - low - view.span;
  const pan = Object.assign(board.part(".pan"), { disabled: spare < view.span / 100, value: (view.low - low) / spare });
  pan.style.setProperty("--thumb", `${Math.max(24, (view.width * view.span) / (high - low))}px`);
}

function legendKey([name, background]) {
  const key = make("span", "", name);
  key.prepend(make("i", "swatch", "", { background }));
  return key;
}

export function drawFoot(board, { count, notice }) {
  board.part(".count").textContent = count;
  board.part(".help .legend").replaceChildren(...board.view.scene.legend.map(legendKey));
  board.part(".contract-help").hidden = !board.view.scene.lines.some((line) => line.grips?.damages_due !== undefined);
  board.part(".help").hidden = Boolean(notice);
  board.part(".notice").hidden = !notice;
  if (!notice) return;
  board.part(".notice").dataset.tone = notice.tone;
  board.part(".notice b").textContent = notice.headline;
  board.part(".notice span").textContent = notice.detail;
  const actions = board.part(".actions");
  if (actions.textContent === Object.values(notice.actions).join("")) return; // a button keeps its focus
  actions.replaceChildren(...Object.values(notice.actions).map((label) => make("button", "", label)));
  Object.keys(notice.actions).forEach((action, at) => Object.assign(actions.children[at].dataset, { action }));
}
