"""Changes elements of an XML file, and leaves every other byte. The reader has already found it well formed."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from mrcpsp.formats.patching.raw import raw_encoding

_ASIDES = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>", re.DOTALL)
_ROOT = re.compile(r"<([\w.-]+:)?Project[\s>]")


class XmlText:
    def __init__(self, data: bytes) -> None:
        self._encoding = raw_encoding(data)
        self.text = data.decode(self._encoding)
        # The same length, with nothing in it that only looks like a tag.
        self.tags = _ASIDES.sub(lambda found: "\0" * len(found[0]), self.text)
        self._hide_stray_endings()
        root = _ROOT.search(self.tags)
        assert root is not None
        self.prefix = root[1] or ""
        self.root = Element(
            self, root.start(), self.tags.index(">", root.start()) + 1, self.tags.rindex("</"), len(self.tags)
        )
        self.edits: dict[tuple[int, int], str] = {}
        self.inserts: list[tuple[int, int, str]] = []  # each with its rank among those at one place

    def _hide_stray_endings(self) -> None:
        tags = self.tags
        strays = [
            at for found in re.finditer("/>", tags) if tags.rfind(">", 0, at := found.start()) > tags.rfind("<", 0, at)
        ]
        self.tags = "\0".join(
            tags[first + 1 : last] for first, last in zip([-1, *strays], [*strays, len(tags)], strict=True)
        )

    def element(self, tag: str, content: str) -> str:
        return f"<{self.prefix}{tag}>{content}</{self.prefix}{tag}>"

    def record(self, tag: str, values: dict[str, str]) -> str:
        return self.element(tag, "".join(self.element(*pair) for pair in values.items()))

    def content(self) -> bytes:
        edits = [(start, end, 0, text) for (start, end), text in self.edits.items()]
        edits += [(at, at, rank, text) for at, rank, text in self.inserts]
        parts, done = [], 0
        for start, end, _, text in sorted(edits, key=lambda edit: edit[:3]):
            if start >= done:  # or it lies within an element that is removed
                parts += [self.text[done:start], text]
                done = end
        return "".join([*parts, self.text[done:]]).encode(self._encoding)


@cache
def _opening(name: str) -> re.Pattern[str]:
    return re.compile(rf"<{re.escape(name)}(?:\s[^<>]*?)?(/?>)(?:[^<]*(</))?")


class Element:
    """From `start` to `end`, with its content from `first` to `last`."""

    __slots__ = ("end", "file", "first", "last", "start")

    def __init__(self, file: XmlText, start: int, first: int, last: int, end: int) -> None:
        self.file, self.start, self.first, self.last, self.end = file, start, first, last, end

    def all(self, tag: str) -> Iterator["Element"]:
        child = self.find(tag)
        while child:
            yield child
            child = self.find(tag, child.end)

    def find(self, tag: str, since: int = 0) -> "Element | None":
        """A child of its own, and not of theirs. No element of this format holds another of its own name."""
        tags, name, at, depth = self.file.tags, self.file.prefix + tag, since or self.first, 0
        while found := _opening(name).search(tags, at, self.last):
            start, first = found.start(), found.end(1)
            depth += tags.count("<", at, start) - 2 * tags.count("</", at, start) - tags.count("/>", at, start)
            if found[1] == "/>":
                last = at = first
            else:
                last = found.start(2) if found[2] else self._closing(name, first)
                at = tags.index(">", last) + 1
            if not depth:
                return Element(self.file, start, first, last, at)
        return None

    def _closing(self, name: str, since: int) -> int:
        tags = self.file.tags
        at = tags.index(f"</{name}", since)
        while tags[at + len(name) + 2] not in "> \t\r\n":
            at = tags.index(f"</{name}", at + 1)
        return at

    @property
    def text(self) -> str:
        return self.file.text[self.first : self.last].removeprefix("<![CDATA[").removesuffix("]]>").strip()

    def value(self, tag: str) -> str:
        return child.text if (child := self.find(tag)) else ""

    def write(self, text: str) -> None:
        """Into one that is not empty."""
        if self.text != text:
            self.file.edits[self.first, self.last] = text

    def set(self, tag: str, text: str, order: Sequence[str] = ()) -> None:
        """One that is missing is added only if the `order` of the children is given."""
        if child := self.find(tag):
            if child.last == child.end:
                self.file.edits[child.start, child.end] = self.file.element(tag, text)
            else:
                child.write(text)
        elif order:
            self.add(tag, self.file.element(tag, text), order)

    def add(self, tag: str, xml: str, order: Sequence[str]) -> None:
        """After its namesakes, indented like its siblings."""
        text, rank = self.file.text, order.index(tag)
        if self.last == self.end:
            opened = text[self.start : self.end].removesuffix("/>").rstrip()
            closing = f"</{opened[1:].split()[0]}>"
            before = self.file.edits.get((self.start, self.end), f"{opened}>{closing}").removesuffix(closing)
            self.file.edits[self.start, self.end] = before + xml + closing
            return
        following = next(filter(None, map(self.find, order[rank + 1 :])), None)
        at = _before_space(text, following.start if following else self.last)
        first_child = text.find("<", self.first, self.last)
        indent = text[_before_space(text, first_child) : first_child] if first_child >= 0 else ""
        self.file.inserts.append((at, rank, indent + xml))

    def remove(self) -> None:
        self.file.edits[_before_space(self.file.text, self.start), self.end] = ""


def _before_space(text: str, at: int) -> int:
    while text[at - 1] in " \t\r\n":
        at -= 1
    return at
