"""Running a machine one instruction at a time, the instructions of its collector among them."""

from runtime.memory.machine import VectorMachine


class Stepper:
    """An instruction that finds the heap full takes a step to trap. The collector's steps follow, and then it runs.

    A collection inside an instruction, as when an error's handler is called, is all part of that one step.
    """

    def __init__(self, machine: VectorMachine) -> None:
        self.machine = machine
        self.is_collecting = False
        self.has_trapped = False  # the instruction at `pc`
        self.needed = 0  # pairs, by that instruction
        self.fruitless = 0  # collections that have left it too little room
        _ = machine.collector.segment  # assembled before any snapshot, so that going back finds the same addresses

    def step(self) -> None:
        machine, collector = self.machine, self.machine.collector.machine
        if self.is_collecting:
            collector.step()
            if not collector.pc.instruction:
                machine.finish_collection()
                self.is_collecting = False
                self.fruitless = 0 if machine.grant(self.needed) else self.fruitless + 1
        elif needed := machine.try_step():
            machine.check_hope(needed, self.fruitless)
            machine.begin_collection()
            self.is_collecting, self.has_trapped, self.needed = True, True, needed
        else:
            self.has_trapped, self.fruitless = False, 0
