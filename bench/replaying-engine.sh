#!/bin/sh
# Takes no time of its own, so that a migration's time is the planner's share. It exports the
# benchmark's rows, and then what was loaded.
state=$(dirname "$BENCH_DATA")
case "$1 $2" in
  --version*) echo "omnigraph 0.17.0" ;;
  "schema plan") exit 2 ;;
  "schema show") case "$*" in *new.omni*) cat "$BENCH_PROPOSED" ;; *) cat "$BENCH_ACCEPTED" ;; esac ;;
  "commit list") echo '{"commits":[{"graph_commit_id":"c"}]}' ;;
  "branch list") echo '{"branches":["main"]}' ;;
  export*) case "$*" in *new.omni*) cat "$state/loaded" ;; *) cat "$BENCH_DATA" ;; esac ;;
  load*) ln -sf "$5" "$state/loaded" ;;
esac
