"""Counts that stand only where there are any: equally long arrays of keys and of values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.groups import Numbers
from xlcovid.methods.arrays import Bools, Floats


@dataclass(frozen=True)
class Sparse:
    """NaN is a value that is not given. Several entries may have the same keys until they are `summed`."""

    keys: Mapping[str, Numbers]
    values: Mapping[str, Floats]

    def __len__(self) -> int:
        return len(next(iter(self.keys.values())))

    def __bool__(self) -> bool:
        """True with no entries too, so that it differs from None."""
        return True

    def where(self, kept: Bools) -> "Sparse":
        """The entries that are kept."""
        if kept.all():
            return self
        return Sparse(
            {name: each[kept] for name, each in self.keys.items()},
            {name: each[kept] for name, each in self.values.items()},
        )

    def with_keys(self, **keys: Numbers) -> "Sparse":
        return Sparse({**self.keys, **keys}, self.values)

    def with_values(self, **values: Floats) -> "Sparse":
        return Sparse(self.keys, {**self.values, **values})

    def summed(self, *names: str) -> "Sparse":
        """An entry for each combination of those keys that it has, in their order. Other keys are dropped."""
        keys = {name: self.keys[name] for name in names if name in self.keys}
        group = groups.grouped(*keys.values())
        first = groups.first_rows(group)
        return Sparse(
            {name: each[first] for name, each in keys.items()},
            {name: groups.sums(group, each, len(first)) for name, each in self.values.items()},
        )


def stacked(parts: Sequence[Sparse], absent_key: int = 0) -> Sparse:
    """The entries of all. One that lacks a key has `absent_key` there, and one that lacks a value NaN."""
    if len(parts) == 1:
        return parts[0]
    keys = dict.fromkeys(name for part in parts for name in part.keys)
    values = dict.fromkeys(name for part in parts for name in part.values)
    return Sparse(
        {
            name: np.concatenate(
                [part.keys.get(name, np.full(len(part), absent_key, np.int32)) for part in parts]
            )
            for name in keys
        },
        {
            name: np.concatenate([part.values.get(name, np.full(len(part), np.nan)) for part in parts])
            for name in values
        },
    )
