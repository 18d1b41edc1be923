#!/bin/sh
# Fills the current folder with the project of docs/tutorial.md: a schema, two queries and two graphs.
set -eu
examples=$(dirname "$0")/..
if [ -n "$(ls -A)" ]; then
  echo "Run this script in an empty folder." >&2
  exit 1
fi

# "omnigraph-plan" hands "init" and "load" to the engine, whose flag for a graph is --target from release 0.14.
load() {
  omnigraph-plan load --mode overwrite --data "$examples/export.jsonl" "$@"
}

cp "$examples/../snapshots/schema/0001.pg" schema.pg
cp "$examples/tutorial/books.gq" .
for name in staging production; do
  omnigraph-plan init --schema schema.pg "./$name.omni"
  load --store "./$name.omni" 2>/dev/null || load --target "./$name.omni"
done

echo '*.omni' > .gitignore
git init -q -b main
git add .
git commit -qm "Add the library's schema"
