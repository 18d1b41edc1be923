import { useInput } from "ink";
import { useSyncExternalStore, type ReactElement } from "react";
import { keysOf } from "../keys.js";
import type { Store } from "../store.js";
import { Screen } from "./Screen.js";

export function App({ store }: { readonly store: Store }): ReactElement {
  const state = useSyncExternalStore(store.subscribe, store.current);
  useInput((input, flags) => {
    for (const key of keysOf(input, flags)) store.dispatch({ kind: "key", key });
  });
  return <Screen state={state} />;
}
