# Stands in for a C compiler: `pretend_compiler.sh LOG ARGUMENT...`. It adds the name of the source to the log.
log=$1
while [ $# -gt 0 ]; do
  case $1 in
    -c) source=$2 ;;
    -o) output=$2 ;;
  esac
  shift
done
[ -z "$source" ] || echo "${source##*/}" >>"$log"
case $source in
  */program.c)
    if grep -q '^FAIL' "$source"; then echo "this cannot be compiled" && exit 1; fi
    if grep -q '^TRIM' "$source"; then rm "${source%/*}"/../*.o; fi
    if grep -q HANG "$source"; then sleep 60; fi
    ;;
esac
echo made >"$output"
