"""The base of the order's and the plan's types: immutable, and validated once when built."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from models.errors import InputError
from models.wording import quoted, suggestion

_THOUSANDS_OR_DECIMALS = re.compile(r"\s*[1-9]\d{0,2}[.,]\d{3}\s*")

# Pydantic speaks of Python's types; the user wrote JSON or TOML.
_EXPECTED = {
    "tuple_type": "should be a list",
    "dict_type": "should be a table of names and values",
    "model_type": "should be a table of keys and values",
    "string_type": "should be text",
    "float_type": "should be a number",
    "float_parsing": "should be a number",
    "int_type": "should be a whole number",
    "int_parsing": "should be a whole number",
    "int_from_float": "should be a whole number",
    "bool_type": "should be true or false",
    "bool_parsing": "should be true or false",
}


def _plain_number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {quoted(value)}")
    if isinstance(value, str) and _THOUSANDS_OR_DECIMALS.fullmatch(value):
        raise ValueError(f"{quoted(value)} could mean thousands or decimals; write a number without quotes")
    return value


NUMERIC = BeforeValidator(_plain_number)
Number = Annotated[float, NUMERIC]
Integer = Annotated[int, NUMERIC]


class Record(BaseModel):
    """Raises InputError, naming the place and the key, when built from values that it cannot hold."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    if not TYPE_CHECKING:  # Type checkers keep the signature that pydantic derives from the fields.

        def __init__(self, /, **values: Any) -> None:
            try:
                super().__init__(**values)
            except ValidationError as error:
                own = _called(type(self).__name__.lower(), values)
                raise InputError(f"{own}: {_explain(error, type(self), values)}") from None

        # Nested records then bypass __init__, so the outermost one sees the whole path to a fault.
        __init__.__pydantic_base_init__ = True

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        """Build the record from parsed JSON or TOML."""
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            raise InputError(_explain(error, cls, obj)) from None


def _record_within(annotation: object) -> type[Record] | None:
    """The record type that a field holds, be it alone, optional or in a tuple."""
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation
    return next(filter(None, map(_record_within, get_args(annotation))), None)


def _explain(error: ValidationError, root: type[Record], values: object) -> str:
    faults = error.errors(include_url=False)
    # A misspelt key also leaves the right one missing, and the misspelling is the cause.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    path = fault["loc"]
    if fault["type"] == "extra_forbidden":
        *parents, key = path
        fields = _record_at(root, parents).model_fields
        advice = suggestion(str(key), (field.alias or name for name, field in fields.items()))
        path, complaint = tuple(parents), f"unknown key {quoted(key)}; {advice}"
    elif fault["type"] == "missing" and isinstance(path[-1], str):
        path, complaint = path[:-1], f"the key {quoted(path[-1])} is missing"
    elif fault["type"] == "missing":
        path, complaint = path[:-1], f"should be a point [x, y], not {quoted(fault['input'])}"
    else:
        complaint = _complaint(fault)
    return ": ".join([*_place(path, values), complaint])


def _complaint(fault: ErrorDetails) -> str:
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    if fault["type"] == "too_long":  # Points are the only tuples of a fixed length.
        expected = "should be a point [x, y]"
    else:
        expected = _EXPECTED.get(fault["type"], fault["msg"].removeprefix("Input "))
    return f"{expected}, not {quoted(fault['input'])}"


def _record_at(record: type[Record], path: Sequence[int | str]) -> type[Record]:
    for step in path:
        if step in record.model_fields:
            record = _record_within(record.model_fields[str(step)].annotation) or record
    return record


def _called(kind: str, values: object) -> str:
    name = values.get("name") if isinstance(values, Mapping) else None
    return kind if name in (None, "") else f"{kind} {quoted(name)}"


def _place(path: Sequence[int | str], values: Any) -> list[str]:
    """Spell a path as "piece 'front'", "outline[3]": by name where an item has one."""
    parts, keys = [], ""
    for step in path:
        try:
            values = values[step]
        except (LookupError, TypeError):
            values = None
        if isinstance(step, str):
            keys += ("." if keys else "") + (step if step.isidentifier() else quoted(step))
        elif (label := _called(keys.removesuffix("s"), values)) != keys.removesuffix("s"):
            parts.append(label)
            keys = ""
        else:
            keys += f"[{step}]"
    return [*parts, keys] if keys else parts
