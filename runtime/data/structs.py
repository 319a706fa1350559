"""The record types that Racket's `struct` makes."""

from __future__ import annotations

from runtime.data.values import Record, RecordType, Value


class StructType(RecordType):
    """A record type that may extend another. Its `fields` start with those that it inherits."""

    __slots__ = ("inherited", "is_transparent", "lineage")

    def __init__(self, name: str, fields: tuple[str, ...], parent: StructType | None, *, transparent: bool) -> None:
        super().__init__(name, (*parent.fields, *fields) if parent else fields)
        self.inherited: int = len(parent.fields) if parent else 0
        self.lineage: tuple[StructType, ...] = (self, *parent.lineage) if parent else (self,)
        self.is_transparent: bool = transparent and (parent is None or parent.is_transparent)

    def __repr__(self) -> str:
        return f"#<struct-type:{self.name}>"


def is_transparent(value: Value) -> bool:
    """Whether a value is a struct whose fields the printer shows and `equal?` compares."""
    return type(value) is Record and isinstance(value.type, StructType) and value.type.is_transparent
