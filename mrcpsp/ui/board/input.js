// The mouse and the keyboard. Each can do all that the other can.
import { Move } from "./move.js";
import { LINE } from "./pane.js";

const DRAG_FROM = 4; // pixels; less is a click
const ZOOM_STEP = 1.5;

export function listenToPointer(board) {
  const { sheet, view } = board;
  const timeAt = (event) => view.time(event.clientX - board.plotLeft());
  let press = null;

  sheet.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target.matches(".pane")) return;
    const { tag } = event.target.closest("[data-tag]")?.dataset ?? {};
    const line = board.line(tag);
    press = { line, grip: event.target.dataset.grip, x: event.clientX, time: timeAt(event) };
    sheet.setPointerCapture(event.pointerId);
    board.setMove(null);
  });
  sheet.addEventListener("pointermove", (event) => {
    if (!press || (!press.isDrag && Math.abs(event.clientX - press.x) < DRAG_FROM)) return;
    if (press.grip && !press.isDrag) board.setMove(new Move(view.scene, press.line, press.grip));
    press.isDrag = true;
    if (board.move) {
      board.move.shift((timeAt(event) - press.time) / view.scene.unit);
      if (view.reveal(timeAt(event), timeAt(event), 0)) board.drawSoon();
      board.setMove(board.move);
    } else if (!press.grip) {
      view.panTo(view.low + press.time - timeAt(event));
      board.drawSoon();
    }
  });
  sheet.addEventListener("pointerup", () => {
    if (press && board.move) board.drop();
    else if (press?.line && !press.isDrag) board.activate(press.line);
    press = null;
  });
  sheet.addEventListener("pointercancel", () => {
    press = null;
    board.setMove(null);
  });
  sheet.addEventListener("wheel", (event) => {
    const across = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey) view.zoomBy(ZOOM_STEP ** (event.deltaY / 200), timeAt(event));
    else if (event.shiftKey || Math.abs(across) > Math.abs(event.deltaY)) view.panTo(view.time(across));
    else return;
    event.preventDefault();
    board.drawSoon();
  }, { passive: false });
}

export function listenToKeys(board) {
  const { sheet, view } = board;
  const goBy = (steps) => {
    const lines = board.panes.flatMap((pane) => pane.stops());
    const at = lines.indexOf(board.line(board.cursor));
    if (lines.length) board.goTo(lines.at(Math.max(0, Math.min(at + steps, lines.length - 1))));
  };
  const sideways = (direction, line, event) => {
    if (line?.count) return board.fold([line], direction < 0);
    if (!line?.grips) return;
    const grip = Object.keys(line.grips).at(event.shiftKey ? -1 : 0);
    const move = board.move?.grip === grip && !board.move.isAsked ? board.move : new Move(view.scene, line, grip);
    move.step(direction);
    board.reveal(line, move.extent()[0]);
    board.setMove(move, " · Enter tries it");
  };
  const zoom = (factor) => {
    view.zoomBy(factor, view.low + view.span / 2);
    board.draw();
  };
  const page = () => Math.floor(board.panes[1].element.clientHeight / LINE);
  const keys = {
    ArrowDown: () => goBy(1),
    ArrowUp: () => goBy(-1),
    PageDown: () => goBy(page()),
    PageUp: () => goBy(-page()),
    End: () => goBy(Infinity),
    Home: () => goBy(-Infinity),
    ArrowRight: (line, event) => sideways(1, line, event),
    ArrowLeft: (line, event) => sideways(-1, line, event),
    Enter: (line) => (board.move ? board.drop() : line && board.activate(line)),
    Escape: () => (board.move ? board.setMove(null) : board.select(null)),
    "+": () => zoom(1 / ZOOM_STEP),
    "-": () => zoom(ZOOM_STEP),
  };
  sheet.addEventListener("focusin", () => sheet.focus({ preventScroll: true })); // and not on one of its panes
  sheet.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key](board.line(board.cursor), event);
  });
}
