"""The numbers that an image's symbols, labels, sites and constants have in C, and the names that stand for them."""

from runtime.data.values import Symbol, Value
from runtime.machine.addresses import NOWHERE, Address, LabelValue, Site
from runtime.machine.instructions import Const, Input, LabelRef, Reg
from runtime.machine.operations import Operation
from runtime.machine.procedures import Signature
from runtime.table import is_built_in
from toolchain.native.c_names import Identifiers, primitive_name
from toolchain.native.constants import canonical, immediate
from toolchain.native.image import GlobalVariable, Image
from toolchain.native.refusals import OWN_OPERATIONS

_KNOWN_REGISTERS = ("val", "env", "proc", "argl", "continue", "exp", "unev", "flag")  # as in machine.h


class Numbering:
    """Each thing gets its number when it is first asked for, which is its position in one of the dictionaries here."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self._prefixes: dict[str, Identifiers] = {}
        self.registers: dict[str, str] = {}
        self.symbols: dict[Symbol, str] = {}
        self.labels: dict[LabelValue, str] = {}
        self.signatures: dict[Signature, str] = {}
        self.variables = {
            variable: self._new(self._frame_name(variable), variable[1].name) for variable in image.variables
        }
        self.primitives: dict[str, None] = {}
        self.sites: list[Site] = [NOWHERE]
        self.data: list[Value] = []  # all that is made in the heap
        self.constants: dict[int, int] = {}  # the positions in `data` of those that code uses, and their own numbers
        self.cache_count = 0
        self._site_numbers: dict[object, int] = {None: 0}
        self._data_numbers: dict[int, int] = {}
        self._labels_at: dict[Address, LabelValue] = {}
        self.label(image.done)
        for name in _KNOWN_REGISTERS:
            self.register(name)

    def _new(self, prefix: str, name: str) -> str:
        if prefix not in self._prefixes:
            self._prefixes[prefix] = Identifiers(prefix)
        return self._prefixes[prefix].new(name)

    def _frame_name(self, variable: GlobalVariable) -> str:
        return "Library" if variable[0] is self._image.library_globals else "Global"

    def register(self, name: str) -> str:
        """The local variable that holds a register. Its number has the same name with a capital letter."""
        if name not in self.registers:
            self.registers[name] = self._new("reg", name)
        return self.registers[name]

    def register_number(self, name: str) -> str:
        return "R" + self.register(name)[1:]

    def stored(self, name: str) -> str:
        """A register's place in the array `registers`."""
        return f"STORED({self.register(name).removeprefix('reg_')})"

    def storing(self, name: str) -> str:
        """What copies a register from its variable to that place."""
        return f"STORE({self.register(name).removeprefix('reg_')})"

    def loading(self, name: str) -> str:
        """What copies it back."""
        return f"LOAD({self.register(name).removeprefix('reg_')})"

    def symbol(self, name: Symbol) -> str:
        if name not in self.symbols:
            self.symbols[name] = self._new("Symbol", name.name)
        return f"SYMBOL({self.symbols[name]})"

    def label(self, label: LabelValue) -> str:
        """The name of a label, which is both its number and a label in C."""
        label = label.address.segment.labels.get(label.name, label) if label.site else label
        if label not in self.labels:
            self.labels[label] = self._new("Label", label.name)
        return self.labels[label]

    def label_at(self, address: Address) -> str:
        return self.label(self.first_label(address))

    def first_label(self, address: Address) -> LabelValue:
        """The first label at an address. One is made up if there is none."""
        if address.labels:
            return address.segment.labels[address.labels[0]]
        if address not in self._labels_at:
            self._labels_at[address] = LabelValue("onward" if address.index else "start", address)
        return self._labels_at[address]

    def site(self, site: Site | None) -> int:
        """A site's number. The sites of all the instructions of one expression share theirs."""
        if site is None:
            return 0
        key = site.span if site.after is site and site.awaited is None else site
        if key not in self._site_numbers:
            self._site_numbers[key] = len(self.sites)
            self.sites.append(site)
            self.site(site.after)
        return self._site_numbers[key]

    def signature(self, signature: Signature) -> str:
        return f"signatures[{self.signature_number(signature)}]"

    def signature_number(self, signature: Signature) -> str:
        if signature not in self.signatures:
            self.signatures[signature] = self._new("Signature", signature.name or "lambda")
        return self.signatures[signature]

    def variable(self, variable: GlobalVariable) -> str:
        return f"globals[{self.variables[variable]}]"

    def primitive(self, operation: Operation) -> str:
        name = OWN_OPERATIONS.get(operation) or primitive_name(operation.name)
        self.primitives[name] = None
        return name

    def new_cache(self) -> str:
        self.cache_count += 1
        return f"&caches[{self.cache_count - 1}]"

    def word(self, value: Value) -> str | None:
        """The C for a value that is not in the heap."""
        match value:
            case Symbol():
                return self.symbol(value)
            case LabelValue(site=None):
                return f"LABEL({self.label(value)})"
            case LabelValue():
                return f"LABEL_AT({self.label(value)}, {self.site(value.site)})"
            case Site() | None:
                return f"FIXNUM({self.site(value)})"
        return immediate(value)

    def part(self, value: Value) -> str:
        """A value as it is written in the tables from which the heap is filled."""
        return self.word(value) or f"DATUM({self._datum(value)})"

    def operand(self, value: Value) -> str:
        """A value as it is written in the table of instructions."""
        return self.word(value) or f"CONSTANT({self._constant(value)})"

    def value(self, value: Value) -> str:
        """A value as it is written in translated code."""
        if isinstance(value, Operation) and is_built_in(value):
            return f"PRIMITIVE({self.primitive(value)})"
        return self.word(value) or f"constants[{self._constant(value)}]"

    def input(self, address: Address, each: Input) -> str:
        """An input of the instruction at an address, as it is written in translated code."""
        match each:
            case Reg(name):
                return self.register(name)
            case Const(value):
                return self.value(value)
            case LabelRef(name):
                return self.value(address.segment.labels[name])

    def _datum(self, value: Value) -> int:
        value = canonical(value)
        if id(value) not in self._data_numbers:
            self._data_numbers[id(value)] = len(self.data)
            self.data.append(value)
        return self._data_numbers[id(value)]

    def _constant(self, value: Value) -> int:
        return self.constants.setdefault(self._datum(value), len(self.constants))
