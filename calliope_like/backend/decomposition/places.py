"""Says in which block each row and column of a `Problem` stands. The only step that looks at dimensions."""

from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from calliope_like.compiler.problem import Problem
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread
from calliope_like.tables.keys import KeyIndex

MASTER = -1


class Places(NamedTuple):
    """For each row, or each column, its `block` and its `series`.

    The block is `MASTER` for one that lacks a dimension of the split. A series holds the cells of a component that
    differ only in those dimensions, such as one plant's output in every hour.
    """

    block: Array
    series: Array

    def pick(self, positions: Array) -> "Places":
        """Return the places of some of the rows or columns."""
        return Places(self.block[positions], self.series[positions])


def find_places(problem: Problem, dims: Sequence[str], block_length: int) -> tuple[Places, Places]:
    """Return the places of the rows, and those of the columns.

    The first of `dims` is cut into stretches of about `block_length` labels, and any other into single labels.
    """
    sizes = [len(problem.labels[dim]) for dim in dims]
    stretches = max(round(sizes[0] / block_length), 1)
    block_of_label = {dims[0]: np.arange(sizes[0]) * stretches // sizes[0]}
    for position in range(1, len(dims)):
        block_of_label[dims[position]] = np.arange(sizes[position]) * stretches * prod(sizes[1:position])
    rows = _place_cells((block.domain for block in problem.constraints.values()), block_of_label)
    columns = _place_cells((block.domain for block in problem.variables.values()), block_of_label)
    return rows, columns


def _place_cells(domains: Iterable[Domain], block_of_label: dict[str, Array]) -> Places:
    """Return the places of the cells of all domains, end to end. A cell's block is the sum of those of its labels."""
    blocks, series = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    series_so_far = 0
    for domain in domains:
        if all(dim in domain.dims for dim in block_of_label):
            block = sum(of_label[domain.columns[dim]] for dim, of_label in block_of_label.items())
            number = _number_series(domain, [dim for dim in domain.dims if dim not in block_of_label])
        else:
            block = np.full((1, 1), MASTER)
            number = np.arange(domain.count).reshape(domain.shape)
        blocks.append(spread(np.asarray(block, np.int32), domain.shape))
        series.append(spread((number + series_so_far).astype(np.int32), domain.shape))
        series_so_far += int(number.max()) + 1
    return Places(np.concatenate(blocks), np.concatenate(series))


def _number_series(domain: Domain, dims: list[str]) -> Array:
    """Return a number for each combination of labels of `dims`, in an array that broadcasts to the domain."""
    across_rows = [dim for dim in dims if dim != domain.tail]
    sizes = [domain.sizes[dim] for dim in across_rows]
    number = KeyIndex([domain.columns[dim] for dim in across_rows], sizes, domain.shape[0]).group_of_rows()[:, None]
    if domain.tail in dims:
        number = number * domain.shape[1] + np.arange(domain.shape[1])
    return number
