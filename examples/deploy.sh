#!/bin/sh
# Usage: deploy.sh SCHEMA GRAPH
set -eu
schema=$1
graph=$2

# Exits 3, and so stops here, on a risky change that nobody approved or one that the engine refuses.
omnigraph-plan schema plan --schema "$schema" --target "$graph" --fail-on needs-backfill,unsupported

# The planner hands this command to the engine, which runs no saved data step.
omnigraph-plan schema apply --schema "$schema" --target "$graph"

# Records what is now deployed, and clears the approvals that it used.
omnigraph-plan schema accept --schema "$schema"
