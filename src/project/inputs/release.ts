// Which release a plan is for.
import { NEWEST, releasesWhere, type Release } from "../../engine/index.js";
import type { Engine } from "../../plan/index.js";
import { fileWarning, listed, UsageError, type Diagnostic } from "../../support/index.js";
import type { Settings } from "../settings/settings.js";
import type { Accepted } from "../sources/accepted.js";

interface Choice {
  readonly release: Release;
  readonly from: NonNullable<Engine["from"]>;
  readonly doubt?: string;
}

const CHOSEN_BY: Record<Choice["from"], string> = {
  flag: "--engine names that release",
  project: "the project file names that release",
  detected: "that release is installed here",
  default: "that is the newest release",
};

function named({ release, from }: Choice, { detection, candidates }: Accepted): Choice {
  const running = candidates ?? (typeof detection === "object" ? [detection.release] : [release]);
  if (running.includes(release)) return { release, from };
  const names = listed(
    running.map(({ name }) => name),
    "or",
  );
  return {
    release,
    from,
    doubt: `The graph's engine is ${names}, but this plan is for ${release.name}, because ${CHOSEN_BY[from]}.`,
  };
}

function found({ detection, candidates: [oldest] = [] }: Accepted): Choice {
  if (detection === undefined) return { release: NEWEST, from: "default" };
  if (detection !== "failed") return { release: detection.release, from: "detected" };
  // A later release applies more changes in place, so the oldest candidate is the cautious choice.
  const release = oldest ?? NEWEST;
  const doubt = `The engine does not say which release it is, so this plan assumes ${release.name}. Name the release with --engine.`;
  return { release, from: oldest ? "detected" : "default", doubt };
}

export function engineFor(
  accepted: Accepted,
  { engine, allowDataLoss }: Settings,
): { readonly engine: Engine; readonly warnings: Diagnostic[] } {
  const { release, from, doubt } = engine ? named(engine, accepted) : found(accepted);
  if (allowDataLoss && !release.dropModes)
    throw new UsageError(
      `Engine ${release.name} has no --allow-data-loss. Leave it out, or pass --engine ${listed(
        releasesWhere(({ dropModes }) => dropModes),
        "or",
      )}.`,
    );
  const detection = typeof accepted.detection === "object" ? accepted.detection : undefined;
  const unknown =
    detection?.unknown &&
    `The engine is ${detection.unknown}, which this planner does not know. The nearest release that it knows is ${detection.release.name}.`;
  const detected = detection?.release ?? accepted.candidates?.[0];
  // A graph that an early release still runs was also created by an early release.
  const olderGraph = detection?.release.endpointFields === false || accepted.olderGraph;
  return {
    engine: {
      release,
      from,
      detected,
      unknownVersion: detection?.unknown,
      allowDataLoss,
      olderGraph,
    },
    warnings: [unknown, doubt].flatMap((message) =>
      message ? fileWarning("other-release", accepted.uri, message) : [],
    ),
  };
}
