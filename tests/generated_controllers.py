"""Hypothesis strategies for the text of hand-written machines. Their inputs are the registers a, b and c."""

from hypothesis import strategies as st

DATA = ["a", "b", "c"]
_data = st.sampled_from(DATA)
_arithmetic = st.one_of(
    st.builds("(assign {} (const {}))".format, _data, st.integers(0, 3)),
    st.builds("(assign {} (reg {}))".format, _data, _data),
    st.builds("(assign {} (op {}) (reg {}) (reg {}))".format, _data, st.sampled_from("+-"), _data, _data),
    st.builds("(perform (op print) (reg {}))".format, _data),
)


@st.composite
def structured_controllers(draw):
    """Subroutines with branches, loops, calls and recursion. Saves and restores nest, and every run ends."""
    labels = iter(f"place{number}" for number in range(10_000))

    def call(routine):
        back = next(labels)
        return f"(save continue) (assign continue (label {back})) (goto (label {routine})) {back} (restore continue)"

    def piece(depth):
        kind = draw(st.sampled_from(["plain", "save", "save", "if", "call", "loop"])) if depth else "plain"
        if kind == "plain":
            return draw(_arithmetic)
        if kind == "save":
            register = draw(_data)
            return f"(save {register}) {body(depth - 1)} (restore {draw(st.sampled_from([register] * 5 + DATA))})"
        skip, again = next(labels), next(labels)
        if kind == "if":
            test = f"(test (op <) (reg {draw(_data)}) (reg {draw(_data)}))"
            return f"{test} (branch (label {skip})) {body(depth - 1)} {skip}"
        spend = f"(test (op <) (reg fuel) (const 1)) (branch (label {skip})) (assign fuel (op -) (reg fuel) (const 1))"
        if kind == "loop":
            return f"{again} {spend} {body(depth - 1)} (goto (label {again})) {skip}"
        return f"{spend} {call(draw(st.sampled_from(['first', 'second'])))} {skip}"

    def body(depth):
        return "\n".join(piece(depth) for _ in range(draw(st.integers(1, 3))))

    routines = [f"{name} {body(2)} (goto (reg continue))" for name in ("first", "second")]
    return "\n".join(["(assign fuel (const 9))", body(2), call("first"), "(goto (label done))", *routines, "done"])


@st.composite
def wild_controllers(draw):
    """Any instructions, with labels in registers, on the stack and in pairs. A run may fail or go on for ever."""
    labels = [f"place{number}" for number in range(4)]
    label, link = st.sampled_from(labels), st.sampled_from(["continue", "continue", "next"])
    register = st.one_of(link, _data)
    instruction = st.one_of(
        _arithmetic,
        st.builds("(assign {} (label {}))".format, link, label),
        st.builds("(assign {} (label {})) (goto (label {}))".format, link, label, label),
        st.builds("(assign {} (reg {}))".format, link, link),
        st.builds("(save {})".format, register),
        st.builds("(save {})".format, link),
        st.builds("(restore {})".format, register),
        st.builds("(goto (reg {}))".format, link),
        st.builds("(test (op <) (reg {}) (reg {})) (branch (label {}))".format, _data, _data, label),
        st.builds("(assign box (op list) (reg {}))".format, link),
        st.builds("(assign {} (op car) (reg box))".format, link),
    )
    lines = draw(st.permutations([*labels, *draw(st.lists(instruction, min_size=6, max_size=18))]))
    return "\n".join(["(assign next (reg continue)) (assign box (op list) (reg next))", *lines])
