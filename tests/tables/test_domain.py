import pickle

import numpy as np
import pandas as pd
import pytest

from calliope_like.tables import Domain, Table, TableSet, memory


def cells(domain):
    return sorted(zip(*(domain.codes(dim).tolist() for dim in domain.dims), strict=True))


def listed(sizes, *rows):
    return Domain.from_codes(dict(zip(sizes, np.array(rows).T, strict=True)), sizes, len(rows))


def test_ten_wide_dimensions_do_not_overflow_the_key():
    sizes = {f"d{n}": 2**16 for n in range(10)}  # 160 bits
    # These differ only in the first dimension, whose bits a 64-bit key would shift out.
    domain = listed(sizes, [1] + [7] * 9, [2] + [7] * 9)
    wanted = listed(sizes, [2] + [7] * 9, [3] + [7] * 9, [1] + [7] * 9)
    assert domain.locate(wanted.columns).rows.ravel().tolist() == [1, -1, 0]


def test_a_tail_is_stored_once_and_survives_filters_on_rows_and_on_steps():
    block = listed({"a": 5}, [1], [3]).cross("t", 1000, as_tail=True)
    kept = block.filter((block.columns["a"] == 3) & (block.columns["t"] > 0))
    assert kept.shape == (1, 999)
    assert sum(column.size for column in kept.columns.values()) == 1000


def test_a_ragged_filter_gives_a_plain_list():
    block = listed({"a": 3}, [1], [2]).cross("t", 4, as_tail=True)
    kept = block.filter(block.columns["t"] < block.columns["a"])
    assert kept.tail is None
    assert cells(kept) == [(1, 0), (2, 0), (2, 1)]


def test_join_pairs_rows_that_agree():
    joined = listed({"a": 3}, [0], [1], [2]).join(listed({"a": 3, "b": 9}, [2, 5], [0, 4], [2, 8]))
    assert cells(joined) == [(0, 4), (2, 5), (2, 8)]


def test_renaming_two_dimensions_to_one_keeps_the_diagonal():
    domain, _ = listed({"a": 3, "b": 3}, [0, 1], [2, 2]).renamed({"a": "b"})
    assert (domain.dims, cells(domain)) == (("b",), [(2,)])


def test_a_zero_row_overrides_and_a_missing_one_does_not():
    lower = Table.from_codes({"a": np.array([0, 1, 2])}, {"a": 3}, np.array([5.0, 6.0, 7.0]))
    upper = Table.from_codes({"a": np.array([1, 0])}, {"a": 3}, np.array([np.nan, 0.0]))
    both = TableSet({"a": pd.Index(["x", "y", "z"])}, {"p": upper.over(lower, {"a": 3})})
    assert pickle.dumps(both)
    assert both.frame("p").values.tolist() == [["x", 0], ["y", 6], ["z", 7]]
    assert both.relabelled("a", pd.Index(["z", "x"])).frame("p").values.tolist() == [["z", 7], ["x", 0]]


def test_a_product_too_large_for_memory_is_refused_before_allocating(monkeypatch):
    monkeypatch.setattr(memory, "machine_memory", lambda: 2**20)
    with pytest.raises(memory.TooLargeError, match=r"1,000,000 entries over \[a, b\]"):
        Domain.unit().cross("a", 1000).cross("b", 1000)
