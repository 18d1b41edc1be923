name: Omnigraph schema plan
description: Posts the plan of a schema change on its pull request, and can fail the job if the change is risky.

inputs:
  schema:
    description: The .pg file with the proposed schema. The default is the file that the project file names, or the .pg file in the repository's top folder.
  config:
    description: A folder with a cluster.yaml, to plan every graph in it.
  project:
    description: The project file. The default is the nearest omnigraph-plan.yaml, in the schema's folder or above it.
  graph:
    description: The id of a graph of the cluster, to plan only that graph.
  engine:
    description: The engine release to plan for, such as "0.15". The default is the project file's release, then the live graph's, then the newest.
  fail-on:
    description: The conditions that fail the job, separated by commas. Choose from breaking, needs-backfill, unsupported, queries and any.
  base:
    description: The git ref to plan against. The default is the base of the pull request or of the push.
  accepted:
    description: A .pg file with the accepted schema, to plan against instead of the base.
  env:
    description: An environment of the project file, to plan against instead of the base.
  queries:
    description: The .gq files or folders to check, one on each line.
  pr:
    description: The pull request's number, if the event does not give it.
  comment-id:
    description: Any text. Jobs with different ids post separate comments.
  data:
    description: An export of the graph, in which to count the rows that each risky change affects.
  token:
    description: A token that may write to pull requests.
    default: ${{ github.token }}

outputs:
  verdict:
    description: The plan's verdict, which is none, safe, needs-backfill or breaking. It is error if no plan could be made.
    value: ${{ steps.plan.outputs.verdict }}
  supported:
    description: Whether the engine applies the plan in place, as true or false.
    value: ${{ steps.plan.outputs.supported }}

runs:
  using: composite
  steps:
    - name: Build the planner, unless this is a release
      shell: bash
      run: |
        node "$GITHUB_ACTION_PATH/scripts/ready-action.mjs" || {
          echo "::error title=Schema plan::The planner could not be built. It needs Node 20 or later and a package registry. A release tag needs no registry."
          exit 1
        }
    - name: Plan and comment
      id: plan
      shell: bash
      # Inputs reach the script as variables, so that none is ever read as code.
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        PLAN_SCHEMA: ${{ inputs.schema }}
        PLAN_CONFIG: ${{ inputs.config }}
        PLAN_PROJECT: ${{ inputs.project }}
        PLAN_GRAPH: ${{ inputs.graph }}
        PLAN_ENGINE: ${{ inputs.engine }}
        PLAN_FAIL_ON: ${{ inputs.fail-on }}
        PLAN_BASE: ${{ inputs.base }}
        PLAN_DATA: ${{ inputs.data }}
        PLAN_ACCEPTED: ${{ inputs.accepted }}
        PLAN_ENV: ${{ inputs.env }}
        PLAN_QUERIES: ${{ inputs.queries }}
        PLAN_PR: ${{ inputs.pr }}
        PLAN_COMMENT_ID: ${{ inputs.comment-id }}
      run: |
        queries=()
        while read -r path; do
          if [ -n "$path" ]; then queries+=("--queries=$path"); fi
        done <<< "$PLAN_QUERIES"
        node "$GITHUB_ACTION_PATH/dist/cli/omnigraph.js" schema comment "${queries[@]}" \
          ${PLAN_ACCEPTED:+"--accepted=$PLAN_ACCEPTED"} \
          ${PLAN_ENV:+"--env=$PLAN_ENV"} \
          ${PLAN_PR:+"--pr=$PLAN_PR"} \
          ${PLAN_COMMENT_ID:+"--comment-id=$PLAN_COMMENT_ID"} \
          ${PLAN_SCHEMA:+"--schema=$PLAN_SCHEMA"} \
          ${PLAN_CONFIG:+"--config=$PLAN_CONFIG"} \
          ${PLAN_PROJECT:+"--project=$PLAN_PROJECT"} \
          ${PLAN_GRAPH:+"--graph=$PLAN_GRAPH"} \
          ${PLAN_ENGINE:+"--engine=$PLAN_ENGINE"} \
          ${PLAN_FAIL_ON:+"--fail-on=$PLAN_FAIL_ON"} \
          ${PLAN_BASE:+"--git=$PLAN_BASE"} \
          ${PLAN_DATA:+"--data=$PLAN_DATA"}
