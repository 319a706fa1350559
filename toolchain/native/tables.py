"""The tables that describe an image to the run-time system. runtime/native/image.h explains each."""

from collections.abc import Iterable, Sequence

from runtime.data.environments import Globals
from runtime.data.errors import diagnostic
from runtime.data.values import String, Symbol, symbol
from runtime.machine.addresses import Address, LabelValue, Site
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Input,
    LabelRef,
    Reg,
    Restore,
    Save,
    Test,
    expression_of,
    inputs_of,
)
from runtime.machine.operations import Operation
from runtime.machine.procedures import Signature
from toolchain.linker.operations.user_operations import NestedCall
from toolchain.native.c_names import c_array, c_comment, c_string, utf8
from toolchain.native.constants import datum_for
from toolchain.native.failure_tables import failure_tables
from toolchain.native.image import Load, TopLevelForm
from toolchain.native.numbering import Numbering
from toolchain.native.planning.plan import Plan, Uncounted
from toolchain.native.planning.routines import Routine
from toolchain.native.refusals import is_users


def _array(declaration: str, rows: Iterable[str], *, empty: str = "{0}") -> str:
    return c_array(f"static {declaration}", rows, empty=empty)


def _row(*fields: object) -> str:
    return "{" + ", ".join(str(int(each) if isinstance(each, bool) else each) for each in fields) + "}"


def _enumeration(names: Iterable[str]) -> list[str]:
    members = [f"    {name}," for name in names]
    return ["\n".join(["enum {", *members, "};"])] if members else []


class Tables:
    """Writing one table may number more things, so those that only grow are written last."""

    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._plan, self._image, self._names = plan, plan.image, names
        self._operands: list[str] = []  # the rows of an array of values, in which other tables have their lists
        self._operand_count = 0
        self._lists: dict[tuple[str, ...], int] = {}

    def _list(self, values: Sequence[str]) -> str:
        """Where some values are among the operands, and how many there are."""
        key = tuple(values)
        if key and key not in self._lists:
            self._lists[key] = self._operand_count
            self._operands.append(", ".join(values))
            self._operand_count += len(values)
        return _row(self._lists.get(key, 0), len(values))

    def _registers(self, registers: Iterable[str]) -> str:
        return self._list([self._names.register_number(name) for name in registers])

    def definitions(self) -> list[str]:
        image, names = self._image, self._names
        forms = [self._form(each) for each in image.forms]
        loads = [self._load(each) for each in image.loads.values()]
        instructions = [self._shown(each) + self._instruction(each) for each in self._plan.liveness.addresses]
        routines = ["{{0, 0}, {0, 0}}", *map(self._routine, self._plan.routines)]
        variables = [
            _row(
                image.global_frames.index(frame), names.symbol(name), "UNBOUND" if value is None else names.part(value)
            )
            for (frame, name), value in image.variables.items()
        ]
        fields = self._fields()
        data = [self._datum(value) for value in names.data]  # which grows meanwhile
        signatures = [self._signature(each) for each in names.signatures]
        labels = [self._label(each) for each in names.labels]
        tables = [
            _array("const Form forms", forms),
            _array("const Load loads", loads),
            _array("const InstructionEntry instructions", instructions),
            _array("const RoutineEntry routines", routines),
            _array("const LabelEntry labels", labels),
            _array("const GlobalEntry global_entries", variables),
            _array("const Datum data", data),
            _array("const uint32_t constant_data", map(str, names.constants), empty="0"),
            _array("const Value operands", self._operands, empty="0"),
            _array("Signature signatures", signatures),
            _array("const Site sites", map(self._site, names.sites)),
            _array("const SymbolName symbols", (self._symbol(each) for each in names.symbols)),
            _array("const char *const register_names", map(c_string, names.registers)),
        ]
        fields |= {
            "data_count": len(data),
            "constant_count": len(names.constants),
            "symbol_count": len(names.symbols),
            "register_count": len(names.registers),
        }
        whole = "\n".join(
            ["const Image image = {", *(f"    .{name} = {value}," for name, value in fields.items()), "};"]
        )
        return [*tables, whole, failure_tables(names.sites, list(names.labels), image.expanded, image.known_names)]

    def declarations(self) -> list[str]:
        """What the routines refer to. Call this last."""
        names = self._names
        return [
            *_enumeration(map(names.register_number, names.registers)),
            *_enumeration(names.labels.values()),
            *_enumeration(names.symbols.values()),
            *_enumeration(names.variables.values()),
            *_enumeration(names.signatures.values()),
            "\n".join(f"extern const Primitive {name};" for name in names.primitives),
            f"static Value registers[{len(names.registers)}];\n"
            f"static Value globals[{len(names.variables) or 1}];\n"
            f"static Value constants[{len(names.constants) or 1}];\n"
            f"static Signature signatures[{len(names.signatures) or 1}];"
            + (f"\nstatic VariableCache caches[{names.cache_count}];" if names.cache_count else ""),
        ]

    def _fields(self) -> dict[str, object]:
        image, names = self._image, self._names
        arrays = "sites labels instructions routines forms registers register_names operands symbols data"
        arrays += " constant_data constants global_entries globals loads signatures"
        signal = image.library_globals, symbol("%signal")
        fields: dict[str, object] = {name: name for name in arrays.split()}
        fields |= {
            "form_count": len(image.forms),
            "global_count": len(image.variables),
            "load_count": len(image.loads),
            "call": names.part(image.call or False),
            "signal": f"&{names.variable(signal)}" if signal in image.variables else "NULL",
            "compound_entry": names.part(image.compound_entry or False),
            "has_compiled_code": int(image.has_compiled_code),
            "has_global_frame": 1,
            "run_routine": "run_routine",
            "is_trusted": int(image.is_trusted),
            "counts": int(self._plan.counts),
        }
        if controller := image.controller:
            lists = (controller.reported, controller.settable)
            arrays_and_lengths = (
                f"(const unsigned[]){_row(*map(names.register_number, each), 0)}, {len(each)}" for each in lists
            )
            entry = _row(*arrays_and_lengths, controller.runs_scheme, controller.has_eval_dispatch)
            fields["controller"] = f"&(const ControllerEntry){entry}"
        return fields

    def _form(self, form: TopLevelForm) -> str:
        names = self._names
        presets = [
            each
            for name, value in form.registers.items()
            for each in (names.register_number(name), names.operand(value))
        ]
        entry = f"LABEL({names.label_at(form.start)})"
        printed = names.operand(String(form.printed) if form.printed else False)
        return _row(
            entry, names.site(form.site), self._list(presets), printed, form.checks_streams, form.is_preparation
        )

    def _load(self, load: Load) -> str:
        names = self._names
        forms = [
            names.operand(each)
            for form in load.forms
            for each in (form.thunk, Site(form.span), String(form.printed) if form.printed else False)
        ]
        error = names.operand(load.error or False)
        return _row(names.site(Site(load.call)), error, self._list(forms))

    def _shown(self, address: Address) -> str:
        """The comments above the row of an instruction that is not translated."""
        if (routine := self._plan.routine_of.get(address)) and not routine.same_as:
            return ""
        lines = [*address.labels, *([str(address.instruction)] if address.instruction else [])]
        return "".join(f"{c_comment(line)}\n    " for line in lines)

    def _instruction(self, address: Address) -> str:
        plan, names, instruction = self._plan, self._names, address.instruction
        if instruction is None or address not in plan.reachable:
            return "{.kind = STOP}"
        kind, register = _kind(address)
        expression = expression_of(instruction)
        inputs = [self._input(address, each) for each in inputs_of(expression)] if expression else []
        primitive = operation_name = "NULL"
        if operation := address.operation:
            if isinstance(call := operation.function, NestedCall):
                inputs[:0] = [names.operand(call.procedure), names.operand(call.accepts_constants)]
                operation_name = c_string(call.name)
            else:
                primitive = f"&{names.primitive(operation)}"
        in_evaluator = address.segment is self._image.users_evaluator and instruction.span is not None
        uncounted = plan.uncounted.get(address, Uncounted()) if plan.counts else Uncounted()
        routine = plan.routine_of.get(address)
        return _row(
            kind,
            "continue" in plan.liveness.before(address),
            uncounted.instructions,
            uncounted.pushes,
            -1 if uncounted.peak is None else uncounted.peak,
            names.register_number(register) if register else 0,
            routine.number if routine and routine.entry is address else 0,
            names.site(address.site),
            names.site(Site(instruction.span)) if is_users(instruction.span) else 0,
            self._list(inputs),
            primitive,
            operation_name,
            c_string(operation.name if operation else "") if in_evaluator else "NULL",
        )

    def _input(self, address: Address, each: Input) -> str:
        match each:
            case Reg(name):
                return f"CONTENTS({self._names.register_number(name)})"
            case LabelRef(name):
                return self._names.operand(address.segment.labels[name])
        return self._names.operand(each.value)

    def _routine(self, routine: Routine) -> str:
        """DONE does for a parameter that is not live, even for `continue`, since it remembers no site."""
        live = self._plan.liveness.before(routine.entry)
        arguments = [
            f"CONTENTS({self._names.register_number(name)})" if name and name in live else "DONE"
            for name in routine.parameters
        ]
        return _row(self._list(arguments), self._registers(sorted(live)))

    def _label(self, label: LabelValue) -> str:
        liveness, address = self._plan.liveness, label.address
        direct = self._image.direct_entries.get(label, {})
        return _row(
            c_string(label.name),
            c_string(label.procedure),
            liveness.number.get(address, "STOPPED"),
            self._list([self._names.part(each) for entry in direct.items() for each in entry]),
            self._registers(sorted(liveness.before(address)) if address in liveness.number else ()),
            address.segment.located,
        )

    def _datum(self, value: object) -> str:
        datum = datum_for(value)
        assert datum
        length: object = 0
        parts, text, primitive = datum.parts, "NULL", "NULL"
        match datum.detail:
            case bytes():
                text, length = c_string(datum.detail), len(datum.detail)
            case Signature():
                parts, length = (), self._names.signature_number(datum.detail)
            case Operation():
                primitive = f"&{self._names.primitive(datum.detail)}"
            case Globals():
                length = self._image.global_frames.index(datum.detail)
        return _row(
            f"DATUM_{datum.kind}", self._list([self._names.part(each) for each in parts]), length, text, primitive
        )

    def _signature(self, signature: Signature) -> str:
        variables = f"(const Value[]){_row(*map(self._names.symbol, signature.names))}" if signature.names else "NULL"
        counts = signature.required, signature.optional, signature.rest, len(signature.names)
        return _row(c_string(signature.name), *counts, variables, "NULL")

    def _site(self, site: Site) -> str:
        span, after = site.span, self._names.site(site.after)
        if span is None:
            return _row("NULL", 0, 0, "NULL", "NULL", after)
        quotation = diagnostic("error", "", span).removeprefix(f"{span}: error: \n")
        return _row(
            c_string(span.source.name), span.line, span.column, c_string(quotation), c_string(span.excerpt()), after
        )

    def _symbol(self, name: Symbol) -> str:
        return _row(c_string(name.name), len(utf8(name.name)), Symbol.table.get(name.name) is name)


def _kind(address: Address) -> tuple[str, str | None]:
    """An instruction's kind in C, and the register that it assigns, saves or restores."""
    match address.instruction:
        case Assign(target, LabelRef()) if not address.segment.located:
            return "ASSIGN_LABEL", target
        case Assign(target):
            return "ASSIGN", target
        case Test():
            return "ASSIGN", FLAG
        case Save(register) | Restore(register):
            return "SAVE" if isinstance(address.instruction, Save) else "RESTORE", register
    return type(address.instruction).__name__.upper(), None
