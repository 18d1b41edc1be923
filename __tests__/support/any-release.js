// Snapshots call the default release 0.NN, so that a new release changes none of them.
import { NEWEST } from "../../src/engine/releases.js";

expect.addSnapshotSerializer({
  test: (value) => typeof value === "string" && value.includes(NEWEST.name),
  serialize: (text, config, indent, depth, seen, printer) =>
    printer(text.replaceAll(NEWEST.name, "0.NN"), config, indent, depth, seen),
});
