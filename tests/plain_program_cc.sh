#!/bin/sh
# The C compiler, but with neither optimisation nor sanitizers for a translated program, which would take five times as
# long to compile. The run-time system has both. The linker gold, if it is there, takes half as long as the usual one.
case "$*" in
  */program.c*) exec cc "$@" -O0 -fno-sanitize=all ;;
  */program.o*) command -v ld.gold >/dev/null && exec cc "$@" -fuse-ld=gold ;;
esac
exec cc "$@"
