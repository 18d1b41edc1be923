// Joins the reducer to the files: effects go out, and new plans come back.
import { unwatchFile, watchFile } from "node:fs";
import type { Progress } from "../../src/io/index.js";
import type { Plan } from "../../src/plan/index.js";
import { isError, messageOf, SchemaError } from "../../src/support/index.js";
import { throttled } from "../progress.js";
import { openEditor } from "./editor.js";
import type { ReviewFiles } from "./files.js";
import type { Effect, ReviewEvent } from "./reducer.js";
import type { State } from "./state.js";
import { createStore, type Store } from "./store.js";

export interface Session {
  readonly store: Store;
  /** Settles when the user quits. */
  readonly quit: Promise<void>;
  readonly refresh: (progress?: Progress) => Promise<void>;
  /** Plans again whenever a file is saved, until the returned function is called. */
  watch(): () => void;
  /** Takes the function that lends the terminal to other work. */
  readonly onLeave: (lend: (work: () => void) => void) => void;
}

const POLL_MS = 150;

function failed(thrown: unknown): ReviewEvent {
  return {
    kind: "failed",
    failure: {
      message: messageOf(thrown),
      diagnostics: thrown instanceof SchemaError ? thrown.diagnostics : [],
    },
  };
}

export function openSession(files: ReviewFiles, initial: State): Session {
  let onQuit = (): void => undefined;
  const quit = new Promise<void>((resolve) => (onQuit = resolve));
  let newest = 0;
  let lend = (work: () => void): void => work();

  async function refresh(progress?: Progress, focus?: string): Promise<void> {
    const turn = ++newest;
    const onScreen = throttled((text) =>
      store.dispatch({ kind: "status", status: { text, isProgress: true } }),
    );
    const event = await files
      .plan(progress ?? onScreen)
      .then((plan): ReviewEvent => ({ kind: "planned", plan, focus }), failed);
    // Reading an export takes time, in which a later save may have overtaken this one.
    if (turn === newest) store.dispatch(event);
  }

  /** One effect ends before the next begins, so that an undo finds its rename. */
  let pending = Promise.resolve();

  async function perform(effect: Effect, plan: Plan | undefined): Promise<void> {
    if (effect.kind === "quit") {
      onQuit();
      return;
    }
    try {
      if (effect.kind === "suspend") {
        lend(() => process.kill(0, "SIGTSTP"));
        return;
      }
      if (effect.kind === "edit") {
        lend(() => openEditor(files.paths()[0] ?? "", effect.line));
        await refresh();
        return;
      }
      const done = await files.perform(effect, plan);
      store.dispatch({ kind: "status", status: { text: done.message } });
      void refresh(undefined, done.focus);
    } catch (thrown) {
      const cause =
        thrown instanceof SchemaError
          ? `Not written: ${thrown.diagnostics.find(isError)?.message ?? ""}`
          : messageOf(thrown);
      store.dispatch({ kind: "status", status: { text: cause, isError: true } });
    }
  }

  function watch(): () => void {
    const listener = (): void => void refresh();
    // Polling follows a path through the renames by which editors save.
    const paths = files.paths();
    for (const path of paths) watchFile(path, { interval: POLL_MS }, listener);
    return () => paths.forEach((path) => unwatchFile(path, listener));
  }

  const store = createStore(initial, (effect) => {
    const { plan } = store.current();
    pending = pending.then(() => perform(effect, plan));
  });
  return { store, quit, refresh, watch, onLeave: (given) => (lend = given) };
}
