"""The C for the operations of -O3, on flat closures, boxes, multiple values and records. See runtime/native/closures.c.

Our own compiler never misuses one, so in a trusted image most need no guard. In any other they are called in full.
"""

from collections.abc import Sequence

from runtime.data.errors import Error
from runtime.machine.procedures import signature_of
from toolchain.native.image import Image
from toolchain.native.inlining.code import MOST_WORDS, Code, Operand, change, has_length, new_object, storing, test


def closure_operation(image: Image, name: str, operands: Sequence[Operand]) -> Code | None:
    is_box = "" if image.is_trusted or not operands else f"IS_PLAIN_PAIR({operands[0]})"
    match name, operands:
        case "make-box", [value]:
            return Code(f"NEW_PAIR({value}, NIL)")
        case "box-contents", [box]:
            return Code(f"CAR({box})", is_box)
        case "set-box-contents!", [box, value]:
            return storing(f"CAR({box})", value, is_box)
        case "assigned-value", [value, variable] if variable.c.startswith("SYMBOL("):
            return Code(value.c, f"{value} != UNASSIGNED")
        case "match-arguments", [parameters, arguments] if (count := _fixed_arity(parameters)) is not None:
            return Code(arguments.c, has_length(arguments.c, count))
        case "match-values" | "%values-for", [parameters, result] if (count := _fixed_arity(parameters)) is not None:
            is_several = f"HAS_TYPE({result}, TYPE_VALUES)"
            return Code(
                result.c, f"!{is_several}" if count == 1 else f"{is_several} && object_words({result}) == {count}"
            )
    return _trusted_operation(image, name, operands) if image.is_trusted else None


def _trusted_operation(image: Image, name: str, operands: Sequence[Operand]) -> Code | None:
    is_instance = "is_instance_of" if image.has_subtypes else "IS_RECORD_OF"
    match name, operands:
        case "make-closure", [entry, *values] if len(values) <= 1:
            return Code(f"NEW_CLOSURE({entry}, {values[0] if values else 'FALSE'})")
        case "make-closure", [entry, *values] if len(values) + 3 <= MOST_WORDS:
            return new_object(f"NEW_FLAT_CLOSURE({entry}, {len(values)})", "FREE_VARIABLE", values)
        case "closure-ref", [closure, index]:
            return Code(f"FREE_VARIABLE({closure}, {index.constant})")
        case "closure-set!", [closure, index, value]:
            return storing(f"FREE_VARIABLE({closure}, {index.constant})", value)
        case "value-ref", [result, index]:
            return Code(f"FIELD({result}, {index.constant})")
        case "%set-extent!", [extent]:
            return change(f"current_extent = {extent}", f"HAS_TYPE({extent}, TYPE_EXTENT)")
        case "make-record", fields if len(fields) + 2 <= MOST_WORDS:
            return new_object(f"NEW_OBJECT(TYPE_RECORD, {len(fields)})", "FIELD", fields)
        case "record-of-type?", [value, type_]:
            return test(f"{is_instance}({value}, {type_})")
        case "record-ref", [record, type_, index, _]:
            return Code(f"RECORD_FIELD({record}, {index.constant})", f"{is_instance}({record}, {type_})")
        case "record-set!", [record, value, type_, index, _]:
            return storing(f"RECORD_FIELD({record}, {index.constant})", value, f"{is_instance}({record}, {type_})")
    return None


def _fixed_arity(parameters: Operand) -> int | None:
    try:
        signature = None if parameters.constant is None else signature_of(parameters.constant)
    except Error:  # the instruction fails when it is run
        return None
    return signature.required if signature and signature.most == signature.required <= MOST_WORDS else None
