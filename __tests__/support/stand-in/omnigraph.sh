#!/bin/sh
# The stand-in engine's program. Starting Node for each call would take most of the tests' time, so this
# hands the call to serve.mjs, which waits at the pipe in $STAND_IN.
call=$STAND_IN/$$
printf '%s\0' "$PWD" "$HOME" "$OMNIGRAPH_EMBED_PROVIDER" "$@" > "$call.request"
[ -p "$call.exit" ] || mkfifo "$call.exit"
exec 3<> "$call.exit"
echo "$call" > "$STAND_IN/calls"
read -r code <&3
[ -s "$call.stderr" ] && cat "$call.stderr" >&2
[ -s "$call.stdout" ] && cat "$call.stdout"
exit "$code"
