"""The procedures of R7RS that schemec leaves out. Calling one says so, instead of "unbound variable"."""

from runtime.data.errors import SchemeError
from runtime.data.values import Value
from runtime.machine.operations import Effect, OperationGroup, Returns

GROUP = OperationGroup("The system")

EXCLUDED = {
    "complex numbers": "make-rectangular make-polar",
    "bytevectors": "bytevector make-bytevector bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector-copy"
    " bytevector-copy! bytevector-append utf8->string string->utf8",
    "binary ports": "open-binary-input-file open-binary-output-file open-input-bytevector open-output-bytevector"
    " get-output-bytevector read-u8 peek-u8 u8-ready? read-bytevector read-bytevector! write-u8 write-bytevector",
}


def _declare_refusal(name: str, feature: str) -> None:
    @GROUP.primitive(name, effect=Effect.WRITES)
    def refuse(*arguments: Value) -> Value:
        raise SchemeError(f"{name}: {feature} are not supported")


for _feature, _names in EXCLUDED.items():
    for _name in _names.split():
        _declare_refusal(_name, _feature)


@GROUP.primitive("bytevector? binary-port?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_excluded_data(value: Value) -> bool:
    """Always false, so that a dispatch on every type still runs."""
    return False
