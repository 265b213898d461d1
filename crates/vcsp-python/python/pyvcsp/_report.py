"""Pages and pictures, which a notebook shows inline."""

import html
import json
import os
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    """One picture of a report."""

    svg: str = field(repr=False)
    caption: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the picture as an SVG file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_html_(self) -> str:
        return f"<figure>{self.svg}<figcaption>{html.escape(self.caption)}</figcaption></figure>"


@dataclass(frozen=True)
class Report:
    """The page that `vcsp report` writes, and each of its pictures."""

    html: str = field(repr=False)
    figures: tuple[Figure, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page as one HTML file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles from the notebook's.
        style = "width:100%;height:48em;border:0"
        return f'<iframe srcdoc="{html.escape(self.html)}" style="{style}"></iframe>'


def report_of(document: str) -> Report:
    """A report from the native code's JSON."""
    fields = json.loads(document)
    return Report(fields["html"], tuple(Figure(*figure) for figure in fields["figures"]))


def with_figures(text: str, report: Report | None) -> str:
    """A result's text and then its pictures, as HTML."""
    figures = "".join(figure._repr_html_() for figure in report.figures) if report else ""
    return f"<pre>{html.escape(text)}</pre>{figures}"
