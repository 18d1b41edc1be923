import { reduce, type Effect, type ReviewEvent } from "./reducer.js";
import type { State } from "./state.js";

/** Holds the state outside React, so that each key of a burst sees the one before it. */
export interface Store {
  readonly current: () => State;
  readonly subscribe: (listener: () => void) => () => void;
  readonly dispatch: (event: ReviewEvent) => void;
}

export function createStore(initial: State, perform: (effect: Effect) => void): Store {
  let state = initial;
  const listeners = new Set<() => void>();
  return {
    current: () => state,
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    dispatch(event) {
      const [next, effect] = reduce(state, event);
      state = next;
      for (const listener of listeners) listener();
      if (effect) perform(effect);
    },
  };
}
