// A scrolling list of lines. Only those near the window are drawn, so a thousand cost no more than fifty.
export const LINE = 24; // pixels, as in board.css
const SPARE = 14; // lines drawn beyond each edge
const LETTER = 5.6; // pixels, in a caption
const POINTWISE = ["x", "base", "width"];
const ROOM_FOR_HANDLES = 22; // pixels: a narrower visit shows them beside it, and only when it is pointed at

// A further line of a rental, for visits that overlap others.
const isLane = (line) => Boolean(line.of && line.visits);

export function make(kind, className, text = "", style = {}) {
  const element = Object.assign(document.createElement(kind), { className, textContent: text });
  Object.assign(element.style, style);
  return element;
}

export function plot(element, traces, layout) {
  // Plotly draws no axis that has no trace.
  window.mrcpspPlotly.react(element, [...traces, { x: [null], y: [null] }], layout, { staticPlot: true });
}

// The part of a trace that lies on the lines in `heights`, moved to where those now are.
function placed(trace, heights) {
  const isDrawn = (y) => typeof y === "number" && heights.has(Math.round(y));
  const kept = [...trace.y.keys()].filter((at) => isDrawn(trace.y[at] ?? trace.y[at - 1]));
  if (!kept.length) return [];
  const pick = (values) => (Array.isArray(values) ? kept.map((at) => values[at]) : values);
  const y = pick(trace.y).map((old) => (old === null ? null : old - Math.round(old) + heights.get(Math.round(old))));
  const parts = Object.fromEntries(POINTWISE.filter((name) => name in trace).map((name) => [name, pick(trace[name])]));
  return [{ ...trace, ...parts, y, marker: { ...trace.marker, color: pick(trace.marker?.color) } }];
}

// Each runs along the gap beside its successor's line, where there is neither a bar nor a caption.
function linkTraces(links, color) {
  const path = { mode: "lines", x: [], y: [], line: { color, width: 1.1 } };
  const heads = { mode: "markers", x: [], y: [], marker: { color, size: 7, symbol: [] } };
  for (const { x0, y0, x1, y1 } of links) {
    const down = Math.sign(y1 - y0);
    path.x.push(x0, x0, x1, x1, null);
    path.y.push(y0, y1 - down * 0.52, y1 - down * 0.52, y1 - down * 0.3, null);
    heads.x.push(x1);
    heads.y.push(y1 - down * 0.2);
    heads.marker.symbol.push(down > 0 ? "arrow-down" : "arrow-up");
  }
  return links.length ? [path, heads] : [];
}

function handle(grip, left) {
  const element = make("div", "handle", "", { left: `${left}px` });
  element.dataset.grip = grip;
  return Object.assign(element, { title: `Drag to try another ${grip === "damages_due" ? "contract" : grip} date` });
}

// The caption, or its first part, or nothing.
function fitting(caption, room) {
  return [caption, caption.split(" · ")[0]].find((words) => words.length * LETTER < room);
}

export class Pane {
  lines = [];

  constructor(element, board, name) {
    Object.assign(this, { element, board, name });
    element.addEventListener("scroll", () => {
      board.view.scrolled[name] = element.scrollTop;
      const [first, last] = this.window(2);
      if (first < this.first || last > this.last) this.draw();
    });
  }

  window(spare) {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(0, Math.floor(scrollTop / LINE) - spare);
    return [first, Math.min(this.lines.length, Math.ceil((scrollTop + clientHeight) / LINE) + spare)];
  }

  arrange(lines) {
    this.lines = lines;
    this.place = new Map(lines.map((line, at) => [line.index, at]));
    this.element.firstElementChild.style.height = `${lines.length * LINE}px`;
  }

  // Where the cursor can rest.
  stops() {
    return this.lines.flatMap((line) => [...(isLane(line) ? [] : [line]), ...(line.visits ?? [])]);
  }

  reveal(line) {
    if (!this.place.has(line.index)) return;
    const top = this.place.get(line.index) * LINE;
    const { scrollTop, clientHeight } = this.element;
    this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + LINE - clientHeight));
  }

  draw() {
    const { view, selected } = this.board;
    [this.first, this.last] = this.window(SPARE);
    this.rental = this.board.line(selected)?.of ?? selected;
    const shown = this.lines.slice(this.first, this.last);
    this.element.querySelector(".rows").replaceChildren(...shown.map((line) => this.row(line)));
    const heights = new Map(shown.map((line) => [line.index, this.place.get(line.index)]));
    const traces = [...view.scene.traces.flatMap((trace) => placed(trace, heights)), ...this.links()];
    const height = Math.max(shown.length * LINE, this.element.clientHeight, LINE);
    const yaxis = { range: [this.first + height / LINE - 0.5, this.first - 0.5], visible: false };
    const element = this.element.querySelector(".figure");
    element.style.top = `${this.first * LINE}px`;
    plot(element, traces, view.layout(height, { yaxis }));
  }

  links() {
    const { view, selected } = this.board;
    const [own, others] = [[], []];
    for (const [from, to, fromFinish, toFinish] of view.scene.links) {
      const [a, b] = [view.scene.lines[from], view.scene.lines[to]];
      const [y0, y1] = [this.place.get(from), this.place.get(to)];
      const isNear = Math.max(y0, y1) >= this.first && Math.min(y0, y1) < this.last;
      const list = a.tag === selected || b.tag === selected ? own : view.allLinks && others;
      if (isNear && list) list.push({ x0: fromFinish ? a.right : a.left, y0, x1: toFinish ? b.right : b.left, y1 });
    }
    return [...linkTraces(others, "#8A94A3"), ...linkTraces(own, view.font.color)];
  }

  row(line) {
    const { view, selected, cursor } = this.board;
    const row = make("div", "line", "", { top: `${this.place.get(line.index) * LINE}px` });
    Object.assign(row, { id: `board-line-${line.index}`, role: "treeitem", title: line.tip ?? "" });
    row.dataset.tag = isLane(line) ? line.of : line.tag;
    row.ariaLabel = line.tip ?? line.label;
    row.ariaSelected = row.dataset.tag === selected;
    row.ariaLevel = line.of || (line.under && !(view.byStart && line.uses)) ? 2 : 1;
    if (line.count) row.ariaExpanded = !view.isFolded(line);
    row.classList.toggle("cursor", line.tag === cursor);
    row.classList.toggle("lane", isLane(line));
    row.classList.toggle("related", Boolean(line.uses?.includes(this.rental)));
    const label = make("div", "label");
    if (line.colour) label.append(make("i", "swatch", "", { background: line.colour }));
    label.append(make("span", "name", line.label), make("span", "note", line.note ?? line.count ?? ""));
    const track = make("div", "track", "", { width: `${view.width}px` });
    if (line.visits) track.append(...line.visits.flatMap((visit, at) => this.visit(visit, line.visits[at + 1])));
    else if ("left" in line) track.append(...this.marks(line));
    row.append(label, track);
    return row;
  }

  // Somewhere to click it and to take hold of its ends, and its caption if that fits before the next.
  visit(visit, next) {
    const { view, selected, cursor } = this.board;
    const [left, right] = [view.pixel(visit.left), view.pixel(visit.right)];
    if (right < 0 || left > view.width) return [];
    const box = make("div", "visit", "", { left: `${left}px`, width: `${right - left}px` });
    Object.assign(box, { id: `board-visit-${visit.tag.split(":")[1]}-${visit.index}`, role: "treeitem" });
    Object.assign(box, { title: visit.tip, ariaLabel: visit.tip, ariaSelected: visit.tag === selected });
    box.dataset.tag = visit.tag;
    box.classList.toggle("cursor", visit.tag === cursor);
    box.classList.toggle("narrow", view.pixel(visit.grips.due) - left < ROOM_FOR_HANDLES);
    box.append(...Object.entries(visit.grips).map(([grip, time]) => handle(grip, view.pixel(time) - left)));
    const room = Math.min(view.width, next ? view.pixel(next.left) : Infinity) - right - 24;
    const words = fitting(visit.caption, room);
    const caption = words && make("span", visit.isLate ? "caption late" : "caption", words, { left: `${right + 8}px` });
    return caption ? [caption, box] : [box];
  }

  // What stands on the Plotly bar: somewhere to take hold of it, and its caption.
  *marks(line) {
    const { view } = this.board;
    const reach = line.left === line.right ? 8 : 2; // a diamond reaches past its point
    const [left, right] = [view.pixel(line.left) - reach, view.pixel(line.right) + reach];
    const bar = make("div", "bar", "", { left: `${left}px`, width: `${right - left}px` });
    bar.classList.toggle("movable", line.movable === true);
    yield bar;
    for (const [grip, time] of Object.entries(line.grips ?? {}).toReversed()) {
      if (grip === "pinned_start") bar.dataset.grip = grip;
      else yield handle(grip, view.pixel(time));
    }
    if (!line.caption) return;
    const ends = [left, right, ...(line.old ?? []).map((time) => view.pixel(time))];
    const contract = view.pixel(line.grips?.damages_due);
    if (contract >= 0 && contract <= view.width) ends.push(contract - 7, contract + 7);
    const [after, before] = [Math.max(...ends, 0) + 2, view.width - Math.min(...ends, view.width) + 2];
    const room = view.width - Math.min(after, before);
    const words = fitting(line.caption, room);
    if (!words) return;
    const text = `${right < 0 ? "← " : ""}${words}${left > view.width ? " →" : ""}`; // to a bar that is out of view
    const fitsAfter = words.length * LETTER < view.width - after;
    const side = fitsAfter ? { left: `${after}px` } : { right: `${before}px` };
    yield make("span", "caption", text, side);
  }
}
