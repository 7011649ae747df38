// One end of a rental, a contract date or a bar, on its way to another working day: by the mouse or by the arrow keys.
const WORDS = { due: "Due back", release: "Released", pinned_start: "Start", damages_due: "Contract date" };
const DAY = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });

export class Move {
  constructor(scene, line, grip) {
    Object.assign(this, { scene, line, grip });
    const isContract = grip === "damages_due";
    this.isFinish = grip === "due" || isContract;
    this.week = scene.weeks[isContract ? 0 : line.week];
    if (isContract && line.countsEveryDay) this.week = "1".repeat(this.week.length);
    const at = line.grips[grip] / scene.unit;
    this.home = this.day = this.isFinish ? Math.ceil(at) - 1 : Math.floor(at);
  }

  // The first working day from `day` in that direction, if the server sent one.
  working(day, step) {
    const [{ week }, { firstDay }] = [this, this.scene];
    if (day < firstDay || day >= firstDay + week.length) return undefined;
    const at = step > 0 ? week.indexOf("1", day - firstDay) : week.lastIndexOf("1", day - firstDay);
    return at < 0 ? undefined : at + firstDay;
  }

  step(direction) {
    this.day = this.working(this.day + direction, direction) ?? this.day;
  }

  shift(days) {
    const wanted = this.home + days;
    const near = [this.working(Math.floor(wanted), -1), this.working(Math.ceil(wanted), 1), this.home];
    [this.day] = near.filter(Number.isInteger).toSorted((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  }

  // Where it would be on the time axis.
  extent() {
    const { line, scene } = this;
    const edge = (this.day + this.isFinish) * scene.unit;
    if (this.grip !== "pinned_start") return [edge, edge];
    const left = line.left === line.right ? line.left + (this.day - this.home) * scene.unit : edge;
    return [left, left + line.right - line.left];
  }

  text() {
    const { firstDay, unit } = this.scene;
    const isLater = this.day > this.home;
    const [from, to] = isLater ? [this.home + 1, this.day + 1] : [this.day, this.home];
    const days = this.week.slice(from - firstDay, to - firstDay).replaceAll("0", "").length;
    const when = unit === 1 ? `at period ${this.day + this.isFinish}` : DAY.format(this.day * unit).replace(",", "");
    const by = `${days} ${unit === 1 ? "period" : "day"}${days === 1 ? "" : "s"} ${isLater ? "later" : "earlier"}`;
    return `${WORDS[this.grip]} ${when}${days ? `, ${by}` : ""}`;
  }
}
