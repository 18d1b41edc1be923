// The release that the stand-in plays, which STAND_IN_RELEASE names. It does not read the planner's table
// of releases, so that a mistake in that table fails a test.
export const RELEASE = process.env.STAND_IN_RELEASE;

const minorOf = (name) => Number(name.split(".")[1]);

export const from = (name) => minorOf(RELEASE) >= minorOf(name);

export function fail(message, { exitCode = 1, code, answer } = {}) {
  throw Object.assign(new Error(message), { exitCode, code, answer });
}

/** A `cluster` command prints its own answer when it fails. */
export const failWith = (answer, exitCode = 1) => fail("the command failed", { exitCode, answer });

export const misuse = (message) => fail(message, { exitCode: from("0.14") ? 64 : 2 });

/** The command does not suit its target. */
export const unsuited = (message) => fail(message, { code: "target_incompatible" });
