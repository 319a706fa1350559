#!/bin/sh
# The C compiler, but with neither optimisation nor sanitizers for a translated program, which would take five times as
# long to compile. The run-time system has both.
case "$*" in
  */program.c*) exec cc "$@" -O0 -fno-sanitize=all ;;
  *) exec cc "$@" ;;
esac
