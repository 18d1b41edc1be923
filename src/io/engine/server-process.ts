// The early releases let a write run beside a server that then serves the wrong schema. Only Linux shows
// such a server, and only on this machine.
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { basename, resolve } from "node:path";
import { graphFolder, localPath } from "./graph-folder.js";

/** Nothing for another program, or for a process that has ended or that belongs to another user. */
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
