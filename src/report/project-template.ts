// The text of a new project file. Its comments teach the keys that a team adds next.
import type { Condition } from "../plan/index.js";
import { wrap, yamlValue } from "../support/index.js";

export interface ProjectChoices {
  readonly subject: readonly [key: "schema" | "config", path: string];
  /** The query files and folders, if the defaults would miss some. */
  readonly queries: readonly string[];
  readonly engine: string | undefined;
  /** Undefined leaves the gate to the project file in a folder above. */
  readonly failOn: readonly Condition[] | undefined;
  readonly environment:
    | {
        readonly name: string;
        readonly address: readonly (readonly [key: string, value: string])[];
      }
    | undefined;
}

const comment = (text: string): string[] => wrap(text, 96).map((line) => `# ${line}`);

function environmentLines({ environment }: ProjectChoices): string[] {
  if (!environment)
    return [
      "# environments:",
      "#   staging: { target: ./staging.omni }",
      "#   production: { target: ./production.omni }",
    ];
  return [
    "environments:",
    `  ${yamlValue(environment.name)}:`,
    ...environment.address.map(([key, value]) => `    ${key}: ${yamlValue(value)}`),
  ];
}

export function projectTemplate(choices: ProjectChoices, newest: string): string {
  const { subject, queries, engine, failOn } = choices;
  const [key, path] = subject;
  const blocks = [
    comment(
      "Settings for omnigraph-plan. Paths are relative to this file, and a flag overrides a setting.",
    ),
    [
      ...comment(
        key === "schema"
          ? "The schema that you edit."
          : "The folder of the cluster's cluster.yaml.",
      ),
      `${key}: ${yamlValue(path)}`,
    ],
    [
      ...comment(
        key === "schema"
          ? 'The queries that every plan checks. The default is the .gq files beside the schema, and in a folder "queries" there.'
          : "Queries that every plan checks for every graph, beside those that cluster.yaml stores.",
      ),
      queries.length > 0
        ? `queries: [${queries.map(yamlValue).join(", ")}]`
        : "# queries: [app/queries]",
    ],
    [
      ...comment(
        "The engine release that your graphs run. Change it when you upgrade. Without it, a plan that reads no live graph assumes the newest release.",
      ),
      engine === undefined ? `# engine: "${newest}"` : `engine: "${engine}"`,
    ],
    [
      ...comment(
        "The gate. A plan or a pull request fails the check on any of the listed conditions:",
      ),
      "#   breaking        a change can lose data, and is not approved",
      "#   needs-backfill  a change is breaking or needs values for stored rows, and is not approved",
      "#   unsupported     the engine refuses a change in place, and no rebuild is approved",
      "#   queries         a query is broken, or no query is found",
      ...(failOn
        ? [`fail_on: [${failOn.join(", ")}]`]
        : comment("This file sets no fail_on, so the gate of the project file above it applies.")),
    ],
    [
      ...comment(
        'The graphs that you deploy to, in that order. "schema status" shows them all, and --env picks one.',
      ),
      ...environmentLines(choices),
    ],
  ];
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
