#!/bin/sh
# Takes no time of its own, so that a migration's time is the planner's share. It answers from the files
# in $BENCH_STATE, and exports what was loaded once there was a load.
side=old
case "$*" in *new.omni*) side=new ;; esac
case "$1 $2" in
  --version*) echo "omnigraph 0.17.0" ;;
  "schema plan") exit 2 ;;
  "schema show") cat "$BENCH_STATE/$side-schema.json" ;;
  "commit list") echo '{"commits":[{"graph_commit_id":"c"}]}' ;;
  "branch list") echo '{"branches":["main"]}' ;;
  snapshot*) cat "$BENCH_STATE/$side-counts.json" ;;
  export*) cat "$BENCH_STATE/$side-rows" ;;
  load*) ln -sf "$5" "$BENCH_STATE/new-rows" ;;
esac
