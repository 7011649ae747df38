"""Fills in the HTML templates, with users' text escaped."""

from functools import cache

import jinja2


def render(name: str, **values: object) -> str:
    return _environment().get_template(name).render(values)


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.PackageLoader("mrcpsp.report", "")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["css_text"] = _css_text
    return environment


def _css_text(text: str) -> str:
    """For a quoted string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in " ".join(text.split()))
