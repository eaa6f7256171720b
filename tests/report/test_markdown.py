import html
import random
import re

import pytest

from stillwave.report.markdown import Prose, escaped, in_apa_style

FRAGMENTS = [
    *"\\`*_[]()<>&#!$~|:;+-=.1a ",
    "<b>",
    "&amp;",
    "](x)",
    "1. ",
    "__",
    "<!--",
    "p = ",
    "t(1",
]


def shown(markdown):
    return Prose(f"# Title\n{markdown}").html.strip()


@pytest.mark.parametrize("write", [escaped, in_apa_style])
def test_any_text_is_shown_as_it_was_typed(write):
    chance = random.Random(0)
    for _ in range(3000):
        text = " ".join("".join(chance.choices(FRAGMENTS, k=chance.randint(1, 9))).split())
        if not text:
            continue
        page = shown(write(text))
        if write is in_apa_style:
            page = re.sub("<em>([pt])</em>", r"\1", page)
        assert page == f"<p>{html.escape(text)}</p>", text


def test_a_result_stays_legible_and_gets_its_italics():
    text = "In rest_1 (M = 2, SD = 1), 95% CI [1, 2], t(7) = 3, p < .001, dz = 1."
    assert in_apa_style(text) == (
        "In rest_1 (*M* = 2, *SD* = 1), 95% CI [1, 2], *t*(7) = 3, *p* < .001, *dz* = 1."
    )


def test_a_text_brings_no_link_image_or_html_into_the_page():
    page = shown("[a](b.html) ![c](d.png) <script>1</script> <http://example.org>")
    assert re.findall(r"<(\w+)", page) == ["p"]
