import { FIRST_STATE, type State } from "./state.ts";

export type Listener = (state: State, previous: State) => void;

/** Holds the state. Listeners hear of it once the changes made in one go are all in. */
export class Store {
  private current = FIRST_STATE;
  private announced = FIRST_STATE;
  private readonly listeners = new Set<Listener>();

  get state(): State {
    return this.current;
  }

  update(changes: Partial<State>): void {
    const keys = Object.keys(changes) as (keyof State)[];
    if (keys.every((key) => changes[key] === this.current[key])) return;
    if (this.current === this.announced) queueMicrotask(() => this.announce());
    this.current = { ...this.current, ...changes };
  }

  /** Calls `listener` now, and whenever one of these parts of the state has changed. */
  watch(keys: (keyof State)[], listener: Listener): void {
    this.listeners.add((state, previous) => {
      if (keys.some((key) => state[key] !== previous[key])) listener(state, previous);
    });
    listener(this.announced, FIRST_STATE);
  }

  /** Settles as soon as the state passes a test. */
  until(holds: (state: State) => boolean): Promise<void> {
    return new Promise((resolve) => {
      const check = () => {
        if (!holds(this.current)) return;
        this.listeners.delete(check);
        resolve();
      };
      this.listeners.add(check);
      check();
    });
  }

  private announce(): void {
    const [state, previous] = [this.current, this.announced];
    this.announced = state;
    for (const listener of [...this.listeners]) listener(state, previous);
  }
}
