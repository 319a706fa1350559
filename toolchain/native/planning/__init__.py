"""What is worked out about an image before any C is written. Read `plan` first, which gathers it.

flow          control flow and liveness, over all the code
hot_code      which code can run often enough to be worth translating
routines      divides that code into routines, each of which becomes one C function
conventions   how a jump through a register passes the other registers
sharing       the code around a call that needs no C of its own
knowledge     what is known about the registers of code from the book's compiler
flonums       guesses where arithmetic is on flonums
"""
