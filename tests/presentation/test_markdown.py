"""Foreign text stays text where Markdown is rendered."""

from hypothesis import given, strategies as st
from markdown_it import MarkdownIt
import pytest

from custom_components.nec_display.presentation.markdown import as_text
from tests.helpers.names import MARKDOWN_OF

PARSER = MarkdownIt("commonmark").enable(["strikethrough", "table"])
PIECES = [*"\\`*_~[]()<>&|#:@!-+=.1a", "&amp;", "<b>", "http://", "[a](b)"]
WORDS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)


@pytest.mark.parametrize(("name", "markdown"), MARKDOWN_OF.items())
def test_only_markup_gets_a_backslash(name, markdown):
    assert as_text(name) == markdown


@given(st.lists(WORDS, min_size=1, max_size=3).map(" ".join))
def test_a_parser_finds_the_text_and_nothing_else(name):
    opening, line, _ = PARSER.parse(as_text(name))
    assert opening.type == "paragraph_open"
    assert [(each.type, each.content) for each in line.children] == [("text", name)]
