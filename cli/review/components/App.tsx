import { useInput, useStdin } from "ink";
import { useEffect, useRef, useSyncExternalStore, type ReactElement } from "react";
import { keysOf } from "../keys.js";
import type { Store } from "../store.js";
import { Screen } from "./Screen.js";

export function App({ store }: { readonly store: Store }): ReactElement {
  const state = useSyncExternalStore(store.subscribe, store.current);
  // Ink gives Delete and Backspace one name, so only their bytes tell them apart.
  const { internal_eventEmitter: inputs } = useStdin();
  const bytes = useRef("");
  useEffect(() => {
    const keep = (sequence: string): string => (bytes.current = sequence);
    inputs.prependListener("input", keep);
    return () => void inputs.off("input", keep);
  }, [inputs]);
  useInput((input, flags) => {
    for (const key of keysOf(input, flags, bytes.current)) store.dispatch({ kind: "key", key });
  });
  return <Screen state={state} />;
}
