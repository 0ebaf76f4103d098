"""Options travel in small groups, but callers give them one by one.

An option is then declared once, as a field of its group, however many functions take that group.
"""

from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from inspect import Parameter, signature
from typing import Any, TypeVar

from hsats_par.model.values import builtin

Returned = TypeVar("Returned")


def with_option_groups(function: Callable[..., Returned]) -> Callable[..., Returned]:
    """Replaces each keyword-only parameter whose type is a dataclass by that dataclass's fields."""
    declared = signature(function)
    groups: dict[str, Any] = {}
    parameters: list[Parameter] = []
    for name, parameter in declared.parameters.items():
        if parameter.kind is Parameter.KEYWORD_ONLY and is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            fields = signature(groups[name]).parameters.values()
            parameters += [field.replace(kind=Parameter.KEYWORD_ONLY) for field in fields]
        else:
            parameters.append(parameter)
    flat = declared.replace(parameters=parameters)

    @wraps(function)
    def called(*positional: Any, **named: Any) -> Returned:
        try:
            flat.bind(*positional, **named)
        except TypeError as error:
            raise TypeError(f"{function.__name__}() {error}") from None
        given = {name: builtin(value) for name, value in named.items()}
        gathered = {
            name: group(
                **{field: given.pop(field) for field in signature(group).parameters if field in given}
            )
            for name, group in groups.items()
        }
        return function(*positional, **given, **gathered)

    called.__signature__ = flat  # type: ignore[attr-defined]
    called.__annotations__ = {each.name: each.annotation for each in parameters} | {
        "return": flat.return_annotation
    }
    return called
