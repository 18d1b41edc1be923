// How the converted file is loaded.
import { initCommand, overwriteCommand, type Context } from "../route/commands.js";
import type { RouteStep } from "../route/route.js";

const MEBIBYTE = 1024 * 1024;
const LOAD_LIMIT = 32 * MEBIBYTE;

export function loadSteps(context: Context, file: string, bytes: number): RouteStep[] {
  const { release } = context.engine;
  const init = { description: "Create the new graph.", command: initCommand(context) };
  if (bytes <= LOAD_LIMIT)
    return [init, { description: "Load the rows.", command: overwriteCommand(context, file) }];
  const excess = "The file is over the engine's limit of 32 MiB a load";
  if (release.raisesLoadLimit) {
    const limit = Math.ceil(bytes / LOAD_LIMIT) * LOAD_LIMIT;
    const command = overwriteCommand(context, file, ["--set", `write_max_bytes=${limit}`]);
    return [init, { description: `Load the rows. ${excess}, so raise that.`, command }];
  }
  return [
    init,
    {
      description: `${excess}, which ${release.name} cannot raise. Split it into pieces of at most 8,192 lines and 32 MiB, and load them in order with --mode append: the nodes come first. From 0.14, pass --set write_max_bytes=N instead.`,
    },
  ];
}
