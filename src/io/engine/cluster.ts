// The engine's `cluster` commands, and what their answers mean.
import {
  hasDeployments,
  resourceAt,
  type Release,
  type ResourceChange,
} from "../../engine/index.js";
import { clip, fieldAt, flag, operand, parseJson, textAt } from "../../support/index.js";
import { diagnosticsIn } from "./answer.js";
import { EngineFailure, failureOf } from "./execute.js";
import { listAt, type RunEngine } from "./graph.js";

export interface ClusterLock {
  readonly id: string;
  /** Only the early releases say who took the lock, and when. */
  readonly pid?: number;
  readonly takenAt?: number;
}

export interface ClusterStatus {
  readonly hasState: boolean;
  readonly lock: ClusterLock | undefined;
  /** The id of a deployment that has begun and not ended. */
  readonly outstanding: string | undefined;
  /** The server is working on a deployment. */
  readonly isDeploying: boolean;
}

/** A server may still be working on a deployment when the command that sent it ends. */
export type DeploymentState = "done" | "running";

/** Each `folder` holds a cluster.yaml. */
export interface ClusterDriver {
  validate(folder: string): Promise<void>;
  plan(folder: string): Promise<ResourceChange[]>;
  status(folder: string): Promise<ClusterStatus>;
  /** Creates the state of a new root, for a release whose first apply does not create it. */
  import(folder: string): Promise<void>;
  apply(folder: string): Promise<DeploymentState>;
  wait(deployment: string): Promise<DeploymentState>;
  unlock(lock: string, folder: string): Promise<void>;
  /** Resolves a deployment whose process has died. */
  reconcile(deployment: string): Promise<void>;
}

export interface ClusterAccess {
  /** The arguments that name the cluster's root, or its server. */
  readonly args: readonly string[];
  readonly isServed: boolean;
  readonly release: Release;
  readonly timeoutSeconds: number;
  readonly actor?: string;
  readonly read: RunEngine;
  readonly write: RunEngine;
}

const STILL_RUNNING_EXIT = 5;
const LONGEST_WAIT_SECONDS = 3600;

/**
 * Matches the line in which a command reports the lock that it took, before it does anything. A refusal
 * reports another process's lock in different words.
 */
const OWN_LOCK =
  /^(?:cluster admission (?:retained|acquired): .*\block_id=|Admission lock(?: retained)?: )([\w-]+)/gm;

/** Reads the standard error of a command that writes. */
export const claimsIn = (
  stderr: string,
): { readonly locks: readonly string[]; readonly deployment: string | undefined } => ({
  locks: Array.from(stderr.matchAll(OWN_LOCK), ([, id = ""]) => id),
  deployment: /^Deployment-ID: ([^\s;]+)/m.exec(stderr)?.[1],
});

function statusIn(answer: unknown): ClusterStatus {
  const early = fieldAt(answer, "state_observations");
  const status =
    early ?? (textAt(answer, "status") ? undefined : fieldAt(answer, "status")) ?? answer;
  const id = textAt(status, "lock_id");
  const pid = fieldAt(status, "lock_pid");
  const takenAt = Date.parse(textAt(status, "lock_created_at") ?? "");
  return {
    hasState: fieldAt(early, "state_found") !== false,
    lock: id === undefined ? undefined : { id, ...(typeof pid === "number" && { pid, takenAt }) },
    outstanding: textAt(status, "outstanding_id"),
    isDeploying: fieldAt(answer, "in_progress") === true,
  };
}

export const changesIn = (answer: unknown): ResourceChange[] =>
  listAt(answer, "changes").map((change) => ({
    ...resourceAt(textAt(change, "resource") ?? ""),
    operation: textAt(change, "operation") ?? "",
    isRebound: fieldAt(change, "binding_change") === true,
  }));

/** The engine can exit 0 although it has left a change out, so only its answer counts. */
function refuseUnless(isDone: boolean, command: string, answer: unknown): void {
  if (isDone) return;
  const reason = diagnosticsIn(answer) ?? "Its answer gives no reason";
  throw new EngineFailure(
    `The engine's "cluster ${command}" did not succeed, although it exited 0. It said: ${clip(reason, 500)}.`,
  );
}

/** The arguments of `cluster status` and `cluster force-unlock`. */
export const stateArguments = (
  release: Release,
  root: readonly string[],
  folder: string,
): string[] => (hasDeployments(release) ? [...root] : ["--config", operand(folder)]);

export function clusterDriver(access: ClusterAccess): ClusterDriver {
  const { args, isServed, release, timeoutSeconds, read, write } = access;
  const asActor = flag("--as", isServed ? undefined : access.actor);
  const takesTarget = release.clusterApply === "by-target";
  const applying = (folder: string): string[] => [
    ...(takesTarget ? args : []),
    ...["--config", operand(folder)],
  ];
  const patience = ["--timeout", String(Math.min(Math.ceil(timeoutSeconds), LONGEST_WAIT_SECONDS))];
  const answerOf = async (run: RunEngine, words: readonly string[]): Promise<unknown> =>
    parseJson(await run(["cluster", ...words, "--json"]));
  const ask = (...words: string[]): Promise<unknown> =>
    answerOf((all) => read(all, { timeoutSeconds }), words);

  async function deployed(run: RunEngine, words: readonly string[]): Promise<DeploymentState> {
    try {
      const answer = await answerOf(run, [...words, ...patience]);
      refuseUnless(fieldAt(answer, "active") === true, words[0] ?? "", answer);
      return "done";
    } catch (thrown) {
      if (failureOf(thrown)?.exit === STILL_RUNNING_EXIT) return "running";
      throw thrown;
    }
  }

  return {
    async validate(folder) {
      await ask("validate", "--config", operand(folder));
    },
    async plan(folder) {
      const answer = await ask("plan", ...applying(folder), ...(takesTarget ? asActor : []));
      refuseUnless(fieldAt(answer, "ok") !== false, "plan", answer);
      return changesIn(answer);
    },
    status: async (folder) =>
      statusIn(await ask("status", ...stateArguments(release, args, folder))),
    async import(folder) {
      await answerOf(write, ["import", "--config", operand(folder)]);
    },
    async apply(folder) {
      const words = ["apply", ...applying(folder), ...asActor];
      if (isServed) return deployed(write, words);
      const answer = await answerOf(write, words);
      const converged = fieldAt(answer, "converged") ?? fieldAt(answer, "result", "converged");
      refuseUnless(converged === true, "apply", answer);
      return "done";
    },
    wait: (id) => deployed(read, ["status", ...args, "--deployment-id", id, "--wait"]),
    async unlock(id, folder) {
      await answerOf(read, ["force-unlock", id, ...stateArguments(release, args, folder)]);
    },
    async reconcile(id) {
      await answerOf(write, [
        "apply",
        ...args,
        "--deployment-id",
        id,
        "--writers-stopped",
        ...asActor,
      ]);
    },
  };
}
