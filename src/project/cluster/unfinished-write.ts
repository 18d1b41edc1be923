// A write to a cluster can leave its lock held, or a deployment running. This ends what a migration's own
// engine has left, and stops at anything else.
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
  /** The file that keeps what the engine said during the last write. */
  readonly log: string;
  readonly runLock: RunLock | undefined;
  readonly onWait: (reason: string) => void;
}

const claimsOf = ({ log }: WrittenCluster): ReturnType<typeof claimsIn> =>
  claimsIn(WORKING_TREE.read(log)?.text ?? "");

const forget = ({ log }: WrittenCluster): void => rmSync(log, { force: true });

/** The lock may have been taken a moment after the last sign of life. */
const SLACK_MS = 1000;

/** An early release names no lock when it takes one, but its lock names the process. */
const isOfCrashedChild = (
  { pid, takenAt = Infinity }: ClusterLock,
  runLock: RunLock | undefined,
): boolean =>
  pid !== undefined &&
  pid === runLock?.crashedChild() &&
  takenAt <= (runLock.crashedAt() ?? 0) + SLACK_MS;

/** For a cluster that is written to directly, once the engine's process has ended. */
export async function releaseOwnLock(cluster: WrittenCluster): Promise<void> {
  const { driver, runLock } = cluster;
  const { locks, deployment } = claimsOf(cluster);
  if (locks.length > 0 || runLock?.crashedChild() !== undefined) {
    const { lock, outstanding } = await cluster.status();
    const isOwn = lock && (locks.includes(lock.id) || isOfCrashedChild(lock, runLock));
    if (isOwn) await cluster.unlock(lock.id);
    if ((isOwn ?? true) && outstanding !== undefined && outstanding === deployment) {
      cluster.onWait(`Settling the deployment ${outstanding}, whose process was killed.`);
      // It fails for a deployment that is settled as not applied. It takes a lock of its own, too.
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
    `Waiting for the deployment ${id} on ${cluster.name}. It goes on if you stop this command.`,
  );
  while ((await cluster.driver.wait(id)) === "running") await cluster.status();
}

/** For an apply through a server, which has ended in this state. */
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
