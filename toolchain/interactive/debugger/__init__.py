"""The debugger, which goes back in time by restoring a checkpoint and replaying the run from there.

Read `debugger.py` first, and then `timeline.py`.

Moving through a run:
- `debugger.py`: the moves, such as step, finish and back.
- `timeline.py`: checkpoints and replay.
- `subjects.py`: the machine or the Scheme program that is being debugged.
- `made_machines.py`: stepping into the machines that a Scheme program makes.
- `snapshots.py`: saving and restoring all the state of a run.
- `journal.py`: recording input, output and the clock, so that a replay does not repeat them.
- `roots.py`: making each garbage collection go the same way in a replay.
- `calls.py`: the call stack.
- `interrupts.py`: Ctrl-C.

Stopping it:
- `breakpoints.py`: breakpoints and watchpoints.
- `places.py`: the labels, lines and procedures at which a breakpoint can be set.
- `entry_points.py`: where the compiled code of an expression starts.
- `written_controllers.py`: the labels and lines of machines that have not been made yet.

Showing its state:
- `variables.py`: the value of a register or a variable, by its name.
- `views.py`: the registers, the stack, the environment and the code, as text.
- `vectors.py`: vector memory as text.

Talking to the user:
- `dialogue.py`: the loop that reads commands, and `terminal.py`: its line editor.
- `commands/`: what each command does.
- `console.py`: the object through which the commands move the run and print.
"""
