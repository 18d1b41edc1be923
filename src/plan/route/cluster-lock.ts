// From 0.12, one writer at a time holds a cluster's lock. A running server holds it, and a direct write
// may keep it when it ends, which stops the next write and the server's start.
import type { ActionOf, ManualTask, RouteAction } from "./actions.js";
import { isDirect } from "./cluster.js";
import type { RouteTarget } from "./target.js";

const isWrite = (step: RouteAction): step is ActionOf<"apply" | "load" | "optimize"> =>
  step.action === "apply" || step.action === "load" || step.action === "optimize";

const manual = (task: ManualTask): RouteAction => ({ action: "manual", ...task });

/** Adds the steps that stop the server, release the lock, and start the server again. */
export function withClusterLock(
  actions: readonly RouteAction[],
  { routeArguments: { location: cluster }, engine: { release } }: RouteTarget,
): readonly RouteAction[] {
  if (cluster.kind !== "cluster" || release.keepsClusterLock.length === 0) return actions;
  const writes = actions.filter(isWrite);
  const isDirectAt = (index: number): boolean => {
    const write = writes[index];
    return write !== undefined && isDirect(write.action, cluster, release);
  };
  const unlockAfter = (holder: "server" | "apply" | "write"): RouteAction[] =>
    release.keepsClusterLock.includes(holder) ? [manual({ task: "unlock", cluster, holder })] : [];
  return actions.flatMap((step) => {
    const index = isWrite(step) ? writes.indexOf(step) : -1;
    if (!isDirectAt(index)) return step;
    return [
      ...(isDirectAt(index - 1) || cluster.isNewRoot
        ? []
        : [manual({ task: "stop-server", cluster }), ...unlockAfter("server")]),
      step,
      ...unlockAfter(step.action === "apply" ? "apply" : "write"),
      ...(isDirectAt(index + 1) || cluster.isNewRoot ? [] : [manual({ task: "start-server" })]),
    ];
  });
}
