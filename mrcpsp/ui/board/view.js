// What the planner has chosen to see: the stretch of time, the order, and the groups that are folded.
const FULL_WIDTH = 680; // pixels: the least in which the server's scales fit
const MOST_SHADED = 0.4; // days a pixel
const FEWEST_DAYS = 3;

export class View {
  zoom = 0; // days across; 0 follows the whole job, and null is the planner's own
  allLinks = false;
  folded = new Map();
  scrolled = {};
  low = 0;
  span = 1;
  width = 1;

  show(scene) {
    if (this.scene?.unit !== scene.unit || this.scene.dates !== scene.dates) this.zoom = 0;
    this.scene = scene;
    this.byStart ??= !scene.lines.slice(scene.resources).some((line) => line.count); // with no groups to go by
    if (this.zoom === 0) this.zoomTo(0);
  }

  padded([low, high]) {
    const margin = Math.max(this.scene.unit / 2, (high - low) / 50);
    return [low - margin, high + 2 * margin];
  }

  // `from` is the time to begin at.
  zoomTo(days, from) {
    const [low, high] = this.padded(this.scene.whole);
    this.zoom = days;
    this.span = days ? days * this.scene.unit : high - low;
    this.low = days ? from - this.span / 9 : low;
  }

  zoomBy(factor, around) {
    const [low, high] = this.bounds();
    const span = Math.min(Math.max(this.span * factor, FEWEST_DAYS * this.scene.unit), high - low);
    const from = around - ((around - this.low) * span) / this.span;
    this.span = span;
    this.zoom = null;
    this.panTo(from);
  }

  bounds() {
    const [low, high] = this.padded(this.scene.limits);
    return [Math.min(low, this.low), Math.max(high, this.low + this.span)];
  }

  panTo(low) {
    const [first, last] = this.bounds();
    this.moveTo(Math.max(first, Math.min(low, last - this.span)));
  }

  moveTo(low) {
    if (Math.abs(low - this.low) > this.span / 1e6 && this.zoom === 0) this.zoom = null;
    this.low = low;
  }

  // Returns whether it had to move.
  reveal(left, right = left, margin = this.span / 9) {
    if (right < this.low) this.moveTo(left - margin);
    else if (left > this.low + this.span) this.moveTo(left + margin - this.span);
    else return false;
    return true;
  }

  pixel(time) {
    return ((time - this.low) / this.span) * this.width;
  }

  time(pixel) {
    return this.low + (pixel / this.width) * this.span;
  }

  // A new search opens the groups, so that none hides a match.
  narrow(search) {
    if (search && search !== this.search) this.folded.clear();
    this.search = search;
  }

  isFolded(line) {
    return this.folded.get(line.tag) ?? Boolean(line.startsFolded);
  }

  // The lines to draw, in order.
  arrange(lines, byStart) {
    if (byStart) return lines.filter((line) => !line.count).toSorted((a, b) => a.left - b.left || a.right - b.right);
    const shut = new Set(lines.filter((line) => line.count && this.isFolded(line)).map((line) => line.tag));
    return lines.filter((line) => !shut.has(line.under));
  }

  // A Plotly layout on the shared time axis.
  layout(height, { xaxis, ...rest }) {
    const { scales, unit, daysOff, shapes } = this.scene;
    const perPixel = this.span / unit / this.width;
    const [, ticks] = scales.find(([most]) => perPixel * FULL_WIDTH <= most) ?? scales.at(-1);
    const range = [this.low, this.low + this.span];
    return {
      width: this.width,
      height,
      margin: { l: 0, r: 0, t: 0, b: 0 },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: this.font,
      showlegend: false,
      barmode: "overlay",
      shapes: [...(perPixel <= MOST_SHADED ? daysOff : []), ...shapes],
      xaxis: { ...ticks, range, gridcolor: "rgba(138,148,163,0.22)", zeroline: false, showticklabels: false, ...xaxis },
      ...rest,
    };
  }
}
