"""Running a machine one instruction at a time, the instructions of its collector among them."""

from runtime.memory.machine import VectorMachine


class Stepper:
    """Steps a program, and steps into each of its collections.

    When an instruction finds the heap full, its trap counts as one step. The collector's steps follow, and then the
    instruction runs again. A collection in the middle of an instruction, as when an error's handler is called, is all
    part of that instruction's step.
    """

    def __init__(self, machine: VectorMachine) -> None:
        self.machine = machine
        self.is_collecting = False
        self.has_trapped = False  # whether the instruction at `pc` has found the heap full
        self.needed = 0  # how many pairs that instruction needs
        self.fruitless = 0  # how many collections have left it too little room
        # Assemble the collector before the debugger takes a snapshot, so that going back finds the same addresses.
        _ = machine.collector.segment

    def step(self) -> None:
        machine, collector = self.machine, self.machine.collector.machine
        if self.is_collecting:
            collector.step()
            if not collector.pc.instruction:
                machine.finish_collection()
                self.is_collecting = False
                self.fruitless = 0 if machine.has_room_after_collection(self.needed) else self.fruitless + 1
        elif needed := machine.try_step():
            machine.clear_dead_roots()
            machine.prepare_to_collect(needed, self.fruitless)
            machine.begin_collection()
            self.is_collecting, self.has_trapped, self.needed = True, True, needed
        else:
            self.has_trapped, self.fruitless = False, 0
