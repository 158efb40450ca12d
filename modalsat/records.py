"""Dataclasses for the modules that every run imports.

Importing `dataclasses` and making its classes takes longer than deciding most formulas. These classes
behave the same, and load that module only when one of its functions is used on them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

__all__ = ["record", "replace"]


class _FromDataclass:
    """Stands for an attribute by which the standard library knows a dataclass."""

    def __init__(self, name: str, cls: type[Any], frozen: bool) -> None:
        self.name, self.cls, self.frozen = name, cls, frozen

    def __get__(self, _instance: object, _owner: type) -> Any:
        from dataclasses import MISSING, field, make_dataclass

        def field_with(default: Any) -> Any:
            return field(default_factory=dict) if default == {} else field(default=default)

        cls = self.cls
        fields = [
            (name, hint, field_with(vars(cls).get(name, MISSING)))
            for name, hint in cls.__annotations__.items()
        ]
        setattr(cls, self.name, getattr(make_dataclass(cls.__name__, fields, frozen=self.frozen), self.name))
        return getattr(cls, self.name)


def _constructor(cls: type[Any]) -> Any:
    """Compiled, because a general one would cost more than a small formula's search."""
    names = cls.__match_args__
    defaults = {name: vars(cls)[name] for name in names if name in vars(cls)}
    parameters = (f"{name}=defaults[{name!r}]" if name in defaults else name for name in names)
    lines = [f"def __init__(self, {', '.join(parameters)}):", "values = self.__dict__"]
    lines += (f"if {name} is defaults[{name!r}]: {name} = {{}}" for name in defaults if defaults[name] == {})
    lines += (f"values[{name!r}] = {name}" for name in names)
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    scope: dict[str, Any] = {"defaults": defaults}
    exec("\n ".join(lines), scope)
    scope["__init__"].__qualname__ = f"{cls.__qualname__}.__init__"
    return scope["__init__"]


def _values(self: Any) -> tuple[Any, ...]:
    return tuple(getattr(self, name) for name in self.__match_args__)


def _equals(self: Any, other: Any) -> Any:
    return _values(self) == _values(other) if type(self) is type(other) else NotImplemented


def _hash(self: Any) -> int:
    return hash(tuple(value for value in _values(self) if not isinstance(value, dict)))


def _describe(self: Any) -> str:
    fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.__match_args__)
    return f"{type(self).__qualname__}({fields})"


def _refuse_change(_self: Any, name: str, *_: Any) -> NoReturn:
    from dataclasses import FrozenInstanceError

    raise FrozenInstanceError(f"cannot change the field {name!r}")


def _record(*, frozen: bool, eq: bool = True) -> Callable[[type[Any]], type[Any]]:
    """A default of `{}` gives each instance a dict of its own."""

    def decorate(cls: type[Any]) -> type[Any]:
        setattr(cls, "__match_args__", tuple(cls.__annotations__))  # noqa: B010
        members = {"__init__": _constructor(cls), "__repr__": vars(cls).get("__repr__", _describe)}
        if eq:
            members |= {"__eq__": _equals, "__hash__": _hash if frozen else None}
        if frozen:
            members |= {"__setattr__": _refuse_change, "__delattr__": _refuse_change}
        for name in ("__dataclass_fields__", "__dataclass_params__"):
            members[name] = _FromDataclass(name, cls, frozen)
        members["__replace__"] = _replace
        for name, member in members.items():
            setattr(cls, name, member)
        return cls

    return decorate


def _replace(original: Any, /, **changes: Any) -> Any:
    return type(original)(**{name: getattr(original, name) for name in original.__match_args__} | changes)


if TYPE_CHECKING:
    from dataclasses import dataclass as record
    from dataclasses import replace
else:
    record, replace = _record, _replace
