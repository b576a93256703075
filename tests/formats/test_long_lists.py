"""The short cuts that long lists take, against the plain ways."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliab._core.formats import numbered
from reliab._formats.delimited import _has_only_needless_quotes

# In Python -1 and -2 share a hash, and 1 equals 1.0.
NAMES = st.one_of(
    st.integers(-2, 40), st.sampled_from([1.0, float("nan"), None, (0, 1)]), st.text("ab", max_size=3)
)


@given(st.lists(NAMES, max_size=200))
def test_the_core_numbers_names_as_a_dict_does(names):
    index = {}
    expected = [index.setdefault(name, len(index)) for name in names]
    distinct, positions = numbered(names)
    assert list(map(repr, distinct)) == list(map(repr, index))
    assert positions.tolist() == expected


def test_a_name_must_be_hashable():
    with pytest.raises(TypeError, match="unhashable"):
        numbered(["a", ["b"]])


@settings(max_examples=500)
@given(st.lists(st.sampled_from(['"a"', "b", '"', "|", "|", "\n"]), max_size=8), st.sampled_from(",^]\t"))
def test_quotes_are_dropped_only_where_they_change_nothing(pieces, delimiter):
    text = "\n" + "".join(pieces).replace("|", delimiter) + "\n"

    def cells(text):
        return list(csv.reader(text.splitlines(keepends=True), delimiter=delimiter, strict=True))

    if _has_only_needless_quotes(text, delimiter):
        assert cells(text) == cells(text.replace('"', ""))
    assert _has_only_needless_quotes(f'\n"a"{delimiter}b\n', delimiter)
