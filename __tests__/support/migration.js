/** Approves every breaking change of the plan against the graph. */
export async function approveAll({ json, run }, source = "--schema schema.pg --target ./g.omni") {
  const ids = (await json(`schema plan ${source}`)).changes
    .filter((change) => change.class === "breaking")
    .map(({ id }) => id);
  if (ids.length > 0)
    await run(`schema approve ${ids.join(" ")} ${source} --reason Meant`, {
      env: { GIT_AUTHOR_NAME: "Tester" },
    });
}

/** Runs `script` just before the engine's next call whose arguments match, and only then. */
export const onceBefore = ({ write, path }, pattern, script) =>
  write(
    "before-engine",
    `case "$*" in ${pattern}) rm '${path("before-engine")}'; ${script};; esac`,
  );

export const commitsOf = ({ sh, at }, path) =>
  JSON.parse(sh(`engine commit list ${at(path)} --json`)).commits.map(
    ({ graph_commit_id: id }) => id,
  );

/** A hash of every file under a folder, to show that nothing touched it. */
export const contentsOf = ({ sh }, folder) =>
  sh(`find ${folder} -type f | sort | xargs cksum | cksum`);
