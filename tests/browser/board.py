"""The Gantt chart, driven with a real mouse and real keys."""

_PIXELS_A_DAY = """figure => {
    const axis = figure._fullLayout.xaxis;
    return axis.l2p(axis._rl[0] + (axis.type === "date" ? 864e5 : 1));
}"""


class Board:
    def __init__(self, app):
        self.app = app
        self.root = app.main.locator(".board")
        self.notice = self.root.locator(".notice")
        self.panel = app.main.locator(".st-key-panel")

    def line(self, label):
        return self.root.locator(".line").filter(has=self.app.page.get_by_text(label, exact=True))

    def visit(self, key, number):
        return self.root.locator(f'[data-tag="visit:{number}:{key}"]')

    def names(self):
        return self.root.locator(".work .name").all_text_contents()

    def bars(self, name):
        """The first days of the bars in the Plotly trace of that name, as drawn."""
        starts = """(figure, name) => figure.data.filter(trace => trace.name === name)
            .flatMap(trace => trace.base).map(time => new Date(time).toISOString().slice(5, 10))"""
        return self.root.locator(".work .figure").evaluate(starts, name)

    def hold(self, label, grip, days):
        """Take hold of a bar, or of an end of a rental or a `visit`, and move it by so many calendar days."""
        holder = self.line(label) if isinstance(label, str) else label
        handle, mouse = holder.locator(f"[data-grip={grip}]"), self.app.page.mouse
        handle.hover()
        box, day = handle.bounding_box(), self.root.locator(".work .figure").evaluate(_PIXELS_A_DAY)
        mouse.down()
        mouse.move(box["x"] + box["width"] / 2 + days * day, box["y"] + box["height"] / 2, steps=3)

    def drag(self, label, grip, days):
        self.hold(label, grip, days)
        with self.app.rerun():
            self.app.page.mouse.up()

    def select(self, label):
        with self.app.rerun():
            self.line(label).locator(".label").click()

    def press(self, *keys):
        """The last key must ask the server something."""
        with self.app.rerun():
            for key in keys:
                self.app.page.keyboard.press(key)

    def open_tab(self, name):
        with self.app.rerun():
            self.panel.get_by_role("tab", name=name).click()
