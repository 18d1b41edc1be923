name: Omnigraph schema plan
description: Posts the plan of a schema change on its pull request, and can fail the job on it.

inputs:
  schema:
    description: The proposed .pg file. Give this or config.
  config:
    description: A folder with a cluster.yaml, to plan every graph in it.
  graph:
    description: One graph of the cluster.
  engine:
    description: The engine release to predict. The default is the newest.
  fail-on:
    description: A comma-separated list of breaking, needs-backfill, unsupported and any.
  base:
    description: The git ref to plan against. The default is the pull request's base.
  data:
    description: An export to test the changes against.
  token:
    description: A token that may write to pull requests.
    default: ${{ github.token }}

outputs:
  verdict:
    description: One of none, safe, needs-backfill and breaking, or error if no plan could be made.
    value: ${{ steps.plan.outputs.verdict }}
  supported:
    description: Whether the engine applies the plan in place, as true or false.
    value: ${{ steps.plan.outputs.supported }}

runs:
  using: composite
  steps:
    - name: Build the planner
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/ready.mjs"
    - name: Plan and comment
      id: plan
      shell: bash
      # Inputs reach the script as variables, so that none is ever read as code.
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        PLAN_SCHEMA: ${{ inputs.schema }}
        PLAN_CONFIG: ${{ inputs.config }}
        PLAN_GRAPH: ${{ inputs.graph }}
        PLAN_ENGINE: ${{ inputs.engine }}
        PLAN_FAIL_ON: ${{ inputs.fail-on }}
        PLAN_BASE: ${{ inputs.base }}
        PLAN_DATA: ${{ inputs.data }}
      run: |
        node "$GITHUB_ACTION_PATH/dist/cli/omnigraph.js" schema comment \
          ${PLAN_SCHEMA:+"--schema=$PLAN_SCHEMA"} \
          ${PLAN_CONFIG:+"--config=$PLAN_CONFIG"} \
          ${PLAN_GRAPH:+"--graph=$PLAN_GRAPH"} \
          ${PLAN_ENGINE:+"--engine=$PLAN_ENGINE"} \
          ${PLAN_FAIL_ON:+"--fail-on=$PLAN_FAIL_ON"} \
          ${PLAN_BASE:+"--git=$PLAN_BASE"} \
          ${PLAN_DATA:+"--data=$PLAN_DATA"}
