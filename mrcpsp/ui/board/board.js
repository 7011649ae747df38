// The Gantt chart to plan in. Plotly draws the bars; users' words only ever reach the page as text.
import { drawFoot, drawTools, listenToControls } from "./controls.js";
import { listenToKeys, listenToPointer } from "./input.js";
import { LINE, Pane, plot } from "./pane.js";
import { View } from "./view.js";

const LEAST_HEIGHT = 380;
const OVERHANG = 36; // pixels to the left of the time axis, for tick labels; as in board.css
const KEYS_REST_MS = 150; // the panel is not fetched for each line that the cursor passes
const boards = new WeakMap();
const views = new Map(); // by project, so that a view outlasts a visit to another page
let sent = Date.now(); // numbers each message

class Board {
  selected = null;
  cursor = null;
  move = null;

  constructor(root, view) {
    Object.assign(this, { root, view, sheet: root.querySelector(".sheet") });
    this.panes = ["resources", "work"].map((name) => new Pane(this.part(`.${name}`), this, name));
    listenToPointer(this);
    listenToKeys(this);
    listenToControls(this);
    // The window's size and any notice above the chart both change the size of something around it.
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => {
      this.fitHeight();
      if (this.size !== this.measure()) this.draw();
    }));
    for (let part = this.panes[1].element; part; part = part.parentElement) this.observer.observe(part);
  }

  close() {
    if (this.root.isConnected) return; // Streamlit also calls this for a drawing that a newer one has overtaken
    this.observer.disconnect();
    this.root.querySelectorAll(".figure").forEach((element) => window.mrcpspPlotly.purge(element));
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  // Or a visit, which stands on its line and is selected and moved as one is.
  line(tag) {
    return this.view.scene.lines.flatMap((line) => [line, ...(line.visits ?? [])]).find((line) => line.tag === tag);
  }

  send(event, value) {
    this.awaited = ++sent;
    this.trigger(event, { ...value, number: sent });
  }

  update(data, trigger) {
    const isFirst = !this.data;
    const style = getComputedStyle(this.root);
    const picture = JSON.stringify([data.profile, style.color]);
    let isStale = picture !== this.picture;
    if (data.scene !== this.data?.scene) {
      const scene = JSON.parse(data.scene);
      scene.lines.forEach((line, index) => {
        Object.assign(line, { index });
        line.visits?.forEach((visit) => Object.assign(visit, { index, of: line.of ?? line.tag }));
      });
      this.view.show(scene);
      isStale = true;
    }
    isStale ||= data.search !== this.view.search;
    this.view.narrow(data.search);
    Object.assign(this, { data, trigger, picture });
    this.view.font = { family: style.fontFamily, size: 11.5, color: style.color };
    // Until the server has heard the last message, what it says of the selection is old.
    if (!this.timer && !(this.awaited > data.heard)) {
      isStale ||= this.selected !== data.selected;
      if (this.selected !== data.selected) this.selected = this.cursor = data.selected;
      if (this.move?.isAsked && !data.notice?.waiting) this.setMove(null);
    }
    drawFoot(this, data);
    this.fitHeight();
    if (isStale) this.arrange(isFirst);
  }

  fitHeight() {
    const scrolled = (element) => (element ? element.scrollTop + scrolled(element.parentElement) : 0);
    const top = this.root.getBoundingClientRect().top + scrolled(this.root);
    this.root.style.height = `${Math.max(LEAST_HEIGHT, window.innerHeight - top - 10)}px`;
  }

  arrange(isFirst = false) {
    const { view, panes } = this;
    const { lines, resources } = view.scene;
    panes[0].arrange(view.arrange(lines.slice(0, resources), false));
    panes[1].arrange(view.arrange(lines.slice(resources), view.byStart));
    if (isFirst) {
      panes.forEach((pane) => pane.element.scrollTo(0, view.scrolled[pane.name] ?? 0));
      panes.forEach((pane) => pane.reveal(this.line(this.selected) ?? {}));
    }
    this.draw();
    this.tellArrangement();
  }

  // The server prints the chart as it is arranged here.
  tellArrangement() {
    const { view } = this;
    const folded = [...view.folded.keys()].filter((tag) => tag.startsWith("group:") && view.folded.get(tag));
    const arrangement = { byStart: view.byStart, folded };
    const told = view.told;
    view.told = JSON.stringify(arrangement);
    if (told && told !== view.told) this.send("arrange", arrangement);
  }

  measure() {
    const { clientWidth, clientHeight } = this.panes[1].element;
    return `${clientWidth} ${clientHeight}`;
  }

  plotLeft() {
    return this.part(".work .figure").getBoundingClientRect().left;
  }

  drawSoon() {
    cancelAnimationFrame(this.nextDraw);
    this.nextDraw = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { view, data } = this;
    if (!data || !this.root.isConnected) return;
    this.part(".profile").hidden = !data.profile;
    this.size = this.measure();
    view.width = Math.max(50, this.panes[1].element.clientWidth - this.part(".work .figure").offsetLeft);
    const axes = { xaxis: { showticklabels: true, showgrid: false }, yaxis: { visible: false } };
    plot(this.part(".axis .figure"), [], view.layout(36, { ...axes, ...this.frame(0, 35), shapes: [] }));
    this.panes.forEach((pane) => pane.draw());
    if (data.profile) this.drawProfile(data.profile);
    drawTools(this);
    this.setMove(this.move, this.hint);
    this.sheet.setAttribute("aria-activedescendant", this.part(".cursor")?.id ?? "");
  }

  frame(t, b) {
    return { width: this.view.width + OVERHANG, margin: { l: OVERHANG, r: 0, t, b } };
  }

  drawProfile({ label, data, yaxis }) {
    const layout = { ...this.frame(8, 9), yaxis: { ...yaxis, showgrid: false, zeroline: false } };
    this.part(".profile .label").textContent = label;
    plot(this.part(".profile .figure"), data, this.view.layout(75, layout));
  }

  fold(headings, isFolded) {
    headings.forEach((line) => this.view.folded.set(line.tag, isFolded));
    this.arrange();
  }

  activate(line) {
    this.cursor = line.tag;
    if (line.count) return this.fold([line], !this.view.isFolded(line));
    this.view.reveal(line.left, line.right);
    this.select(line.tag);
  }

  goTo(line) {
    this.cursor = line.tag;
    this.move = null;
    if (!line.count) this.select(line.tag, KEYS_REST_MS);
    this.reveal(line);
  }

  reveal(line, time) {
    this.panes.forEach((pane) => pane.reveal(line));
    if ("left" in line) this.view.reveal(time ?? line.left, time ?? line.right);
    this.draw();
  }

  select(tag, wait = 0) {
    this.selected = tag;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = null;
      this.send("select", { tag });
    }, wait);
    if (!wait) setTimeout(() => this.drawSoon()); // after the message, so that the server works meanwhile
  }

  // Shows where a move would land.
  setMove(move, hint = "") {
    Object.assign(this, { move, hint });
    const ghost = this.part(".ghost");
    const row = move && this.part(`#board-line-${move.line.index}`);
    ghost.hidden = !row;
    if (!row) return;
    const frame = this.sheet.getBoundingClientRect();
    const [left, right] = move.extent().map((time) => Math.max(0, this.view.pixel(time)));
    const top = row.getBoundingClientRect().top - frame.top + (LINE - 22) / 2;
    const from = this.plotLeft() - frame.left + left - 3;
    Object.assign(ghost.style, { top: `${top}px`, left: `${from}px`, width: `${right - left + 4}px` });
    ghost.firstElementChild.textContent = move.text() + hint;
    ghost.firstElementChild.style.translate = `${-100 * Math.min(1, left / this.view.width)}%`;
  }

  drop() {
    const { move } = this;
    if (move.day === move.home) this.setMove(null);
    else if (!move.isAsked) {
      this.send("move", { tag: move.line.tag, field: move.grip, day: move.day });
      this.setMove(Object.assign(move, { isAsked: true }));
    }
  }
}

export default async function render({ parentElement, data, setTriggerValue }) {
  if (!window.mrcpspPlotly) await new Promise((ready) => addEventListener("mrcpsp-plotly", ready, { once: true }));
  const root = parentElement.querySelector(".board");
  if (!views.has(data.project)) views.set(data.project, new View());
  if (!boards.has(root)) boards.set(root, new Board(root, views.get(data.project)));
  boards.get(root).update(data, setTriggerValue);
  return () => boards.get(root).close();
}
