"""The statistics that a caller keeps with a search, through `on_statistics`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, MutableMapping, MutableSequence
from typing import Any, Union

__all__ = ["StatisticsArray", "StatisticsMap", "StatisticsValue"]

StatisticsValue = Union["StatisticsArray", "StatisticsMap", float]


def _updated(old: Any, new: Any) -> Any:
    """A function makes the new number from the old, which is `None` at first. Containers are merged."""
    if callable(new):
        return float(new(old))
    if isinstance(new, (str, bytes)) or not isinstance(new, Iterable):
        return float(new)
    container: Any = old if old is not None else StatisticsMap() if isinstance(new, Mapping) else StatisticsArray()
    if container is not new:
        container.update(new)
    return container


def plain(value: Any) -> Any:
    """A copy that is made of dicts, lists and floats."""
    if isinstance(value, Mapping):
        return {key: plain(part) for key, part in value.items()}
    return [plain(part) for part in value] if isinstance(value, Iterable) else float(value)


class StatisticsMap(MutableMapping[str, Any]):
    """Numbers, arrays and maps by name. A key can be set to a function, which makes the new number from the old."""

    def __init__(self) -> None:
        self._values: dict[str, StatisticsValue] = {}

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __setitem__(self, name: str, value: Any) -> None:
        self._values[name] = _updated(self._values.get(name), value)

    def __delitem__(self, name: str) -> None:
        del self._values[name]


class StatisticsArray(MutableSequence[Any]):
    """The same by position."""

    def __init__(self) -> None:
        self._values: list[Any] = []

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, index: Any) -> Any:
        return self._values[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self._values[index] = _updated(self._values[index], value)

    def __delitem__(self, index: Any) -> None:
        del self._values[index]

    def insert(self, index: int, value: Any) -> None:
        """Puts a new element before a position."""
        self._values.insert(index, _updated(None, value))

    def update(self, values: Iterable[Any]) -> None:
        """Sets the first elements, and appends the rest."""
        for index, value in enumerate(values):
            if index < len(self):
                self[index] = value
            else:
                self.append(value)
