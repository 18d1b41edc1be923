// Finds a running server of a cluster. The early releases allow a write while a server runs, and that server
// then serves the wrong schema. The search works only on Linux, and only on this machine.
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { basename, resolve } from "node:path";
import { graphFolder, localPath } from "./graph-folder.js";

/**
 * Returns the folder that a server process serves. Returns undefined for another program, and for a process
 * that has ended or belongs to another user.
 */
function clusterServedBy(pid: string): string | undefined {
  try {
    const [program = "", ...args] = readFileSync(`/proc/${pid}/cmdline`, "utf8")
      .split("\0")
      .flatMap((word) => word.split(/(?<=^--cluster)=/));
    if (basename(program) !== "omnigraph-server" || !args.includes("--cluster")) return undefined;
    const place = localPath(args[args.indexOf("--cluster") + 1] ?? "");
    return graphFolder(
      place.startsWith("/") ? place : resolve(readlinkSync(`/proc/${pid}/cwd`), place),
    );
  } catch {
    return undefined;
  }
}

/** The id of a process that serves a cluster from one of these folders, which are real paths. */
export function serverOn(folders: readonly string[]): string | undefined {
  if (process.platform !== "linux") return undefined;
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .find((pid) => folders.includes(clusterServedBy(pid) ?? ""));
}
