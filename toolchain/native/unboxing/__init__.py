"""Keeping flonums unboxed, in C doubles, from one operation to the next and round a loop.

Real code takes its floats from parameters and vectors, so their type cannot be proved, only guessed. A routine that
seems to work on flonums is therefore written twice, in one C function. The first copy *speculates*: it tests each
input once, and then computes on doubles. If a test fails, it boxes what it has and goes on from the same instruction
of the second copy, which is the general one. So a wrong guess costs a little time, and never changes a result.

  guesses      which arithmetic is likely to be on exact integers
  operations   the C for one operation on doubles
  doubles      which registers are in doubles at each instruction
  writer       writes the first copy
"""
