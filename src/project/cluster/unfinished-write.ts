// A write to a cluster can leave its lock held, or a deployment running. This file cleans up what a
// migration's own engine has left, and changes nothing that belongs to anyone else.
import { rmSync } from "node:fs";
import {
  claimsIn,
  sleep,
  unlessRefused,
  WORKING_TREE,
  type ClusterDriver,
  type ClusterLock,
  type ClusterStatus,
  type RunLock,
} from "../../io/index.js";
import { InputError } from "../../support/index.js";

export interface WrittenCluster {
  readonly name: string;
  readonly driver: Pick<ClusterDriver, "wait" | "reconcile">;
  readonly status: () => Promise<ClusterStatus>;
  readonly unlock: (id: string) => Promise<void>;
  /** The file that stores the engine's output from the last write. */
  readonly log: string;
  readonly runLock: RunLock | undefined;
  readonly onWait: (reason: string) => void;
}

const claimsOf = ({ log }: WrittenCluster): ReturnType<typeof claimsIn> =>
  claimsIn(WORKING_TREE.read(log)?.text ?? "");

const forget = ({ log }: WrittenCluster): void => rmSync(log, { force: true });

/** The lock may have been taken a moment after the last sign of life. */
const SLACK_MS = 1000;

/** An early release does not print the id of the lock that it takes, but the lock records the process id. */
const isOfCrashedChild = (
  { pid, takenAt = Infinity }: ClusterLock,
  runLock: RunLock | undefined,
): boolean =>
  pid !== undefined &&
  pid === runLock?.crashedChild() &&
  takenAt <= (runLock.crashedAt() ?? 0) + SLACK_MS;

/**
 * Releases the lock that this migration's engine has left on a cluster that is written to directly. Call it
 * after the engine's process has ended.
 */
export async function releaseOwnLock(cluster: WrittenCluster): Promise<void> {
  const { driver, runLock } = cluster;
  const { locks, deployment } = claimsOf(cluster);
  if (locks.length > 0 || runLock?.crashedChild() !== undefined) {
    const { lock, outstanding } = await cluster.status();
    const isOwn = lock && (locks.includes(lock.id) || isOfCrashedChild(lock, runLock));
    if (isOwn) await cluster.unlock(lock.id);
    if ((isOwn ?? true) && outstanding !== undefined && outstanding === deployment) {
      cluster.onWait(`Settling the deployment ${outstanding}, whose process was killed.`);
      // `reconcile` fails for a deployment that it settles as not applied. It also takes its own lock.
      await unlessRefused(driver.reconcile(outstanding));
      const left = (await cluster.status()).lock;
      if (left && claimsOf(cluster).locks.includes(left.id)) await cluster.unlock(left.id);
    }
  }
  forget(cluster);
}

const POLL_SECONDS = 0.5;

/** A deployment is never sent twice. `status` fails if the server is gone, so this cannot wait for ever. */
async function awaitDeployment(cluster: WrittenCluster, id: string): Promise<void> {
  cluster.onWait(
    `Waiting for the deployment ${id} on ${cluster.name}. The deployment continues even if you stop this command.`,
  );
  while ((await cluster.driver.wait(id)) === "running") await cluster.status();
}

/** Waits for the deployment of an apply through a server, if that apply returned while it was still running. */
export async function finishDeployment(
  cluster: WrittenCluster,
  state: "done" | "running",
): Promise<void> {
  if (state === "running") {
    const { deployment } = claimsOf(cluster);
    if (deployment === undefined)
      throw new InputError(
        `${cluster.name} did not answer in time, so the stage was not sent. Raise --timeout.`,
      );
    await awaitDeployment(cluster, deployment);
  }
  forget(cluster);
}

/** Waits until a server works on no deployment. The graphs then show how an earlier run's deployment ended. */
export async function awaitServer(cluster: WrittenCluster): Promise<void> {
  let { isDeploying } = await cluster.status();
  const { deployment } = claimsOf(cluster);
  if (deployment !== undefined) await unlessRefused(awaitDeployment(cluster, deployment));
  else if (isDeploying)
    cluster.onWait(`Waiting for a deployment that is running on ${cluster.name}.`);
  while (isDeploying) {
    await sleep(POLL_SECONDS);
    ({ isDeploying } = await cluster.status());
  }
  forget(cluster);
}
