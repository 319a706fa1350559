"""Generated programs and controllers run natively just as they do on the fast engine."""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import schemec
from tests.generated_controllers import DATA, structured_controllers, wild_controllers
from tests.generated_programs import programs
from tests.higher_order_programs import higher_order_programs
from tests.native import CONFIGURATIONS, IS_EXHAUSTIVE, needs_compiler, observed
from tests.scoped_programs import scoped_programs

pytestmark = needs_compiler

# Every example is a run of the C compiler, so a quick run has few, and does not shrink a failure.
few = settings(max_examples=150) if IS_EXHAUSTIVE else settings(max_examples=4, phases=[Phase.generate])


@few
@given(st.one_of(programs(), scoped_programs()), st.sampled_from(CONFIGURATIONS))
def test_a_program_runs_the_same(program, configuration):
    mode, level = configuration
    fast, native = (
        schemec.run(program, mode=mode, level=level, engine=name, max_steps=10**6) for name in ("fast", "native")
    )
    assert observed(native) == observed(fast)


@few
@given(higher_order_programs(evals=False), st.sampled_from(["compiled", "compiled", "mixed"]))
def test_a_program_at_level_3_means_what_it_does_at_level_0(program, mode):
    plain, native = schemec.run(program, mode=mode), schemec.run(program, mode=mode, level=3, engine="native")
    assert observed(native)[:3] == observed(plain)[:3]


@few
@given(st.one_of(structured_controllers(), wild_controllers()), st.sampled_from(["shared", "checked", "per-register"]))
def test_a_controller_runs_the_same(controller, stack):
    def outcome(engine):
        machine = schemec.Machine(controller, engine=engine, stack=stack, max_steps=2000)
        inputs = {
            name: 3 + number
            for number, name in enumerate(DATA)
            if f" {name})" in controller or f"assign {name} " in controller
        }
        return observed(machine.run(**inputs)), repr(machine)

    assert outcome("native") == outcome("fast")
