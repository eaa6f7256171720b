"""The texts for a paper are Markdown: plain sentences into it, and it into the report."""

import re
from dataclasses import dataclass

from markdown_it import MarkdownIt

# Only where Markdown would read it as markup, so that "p < .001" and "[1, 2]" stay legible.
_MARKUP = re.compile(
    r"[\\`*$~]|(?<![^\W_])_|_(?![^\W_])|<(?=\S)|&(?=[#\w]+;)|\](?=[(:\[])|^[#>+-]|#$"
)
_LIST_NUMBER = re.compile(r"^(\d+)(?=[.)](?: |$))")
_SYMBOLS = re.compile(r"(?<![^ (])(?:(?:M|SD|N|n|p|g|dz?|W)(?= [=<>] )|[tF](?=\(\d))")
HEADINGS_BELOW_THE_PAGES = 2


@dataclass(frozen=True)
class Prose:
    """A page part: a Markdown text, less its first heading, which the section's title replaces."""

    markdown: str

    @property
    def html(self) -> str:
        """With no links, images or HTML of its own, whatever a user's text in it holds."""
        parser = MarkdownIt("commonmark", {"html": False})
        parser.disable(["link", "image", "autolink", "reference"])
        tokens = parser.parse(self.markdown.partition("\n")[2])
        for token in tokens:
            if token.type in ("heading_open", "heading_close"):
                token.tag = f"h{min(int(token.tag[1]) + HEADINGS_BELOW_THE_PAGES, 6)}"
        return str(parser.renderer.render(tokens, parser.options, {}))


def escaped(text: str) -> str:
    """On one line, and shown as it is."""
    line = _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
    return _LIST_NUMBER.sub(r"\1\\", line)


def in_apa_style(text: str) -> str:
    """Escaped, with the symbols of statistics in italics."""
    return _SYMBOLS.sub(r"*\g<0>*", escaped(text))
