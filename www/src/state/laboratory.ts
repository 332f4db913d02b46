/** The one way to the page's state. Panels read it and watch it, and their actions are done one at a time. */

import type { Remote } from "../solver/client.ts";
import { asProblem, type Moment } from "../solver/protocol.ts";
import type { Viewer } from "../worker/viewer.ts";
import { type Action, entryOf, merged, type Queued } from "./actions.ts";
import { AddressBar } from "./address-bar.ts";
import { BackgroundJob } from "./background-job.ts";
import { Commands } from "./commands.ts";
import { withEntry } from "./draft.ts";
import { estimating } from "./estimating.ts";
import { reinstate } from "./files.ts";
import { Queue } from "./queue.ts";
import { Session } from "./session.ts";
import type { State } from "./state.ts";
import { type Listener, Store } from "./store.ts";
import { studying } from "./studies.ts";
import { tracing } from "./tracing.ts";
import { Undo } from "./undo.ts";

export class Laboratory {
  private readonly store = new Store();
  private readonly session = new Session(this.store, (type) => this.queue.add({ type }));
  private readonly undo = new Undo(this.store, this.session);
  private readonly commands = new Commands(this.store, this.session, this.undo);
  private readonly addressBar = new AddressBar(this.store);
  private readonly jobs = {
    estimate: new BackgroundJob(this.store, estimating(this.store, this.session)),
    study: new BackgroundJob(this.store, studying(this.store)),
    trace: new BackgroundJob(this.store, tracing(this.store, this.session)),
  };
  private readonly queue = new Queue<Queued>({
    perform: (action) => this.perform(this.commands.resolved(action)),
    merge: merged,
    onWorking: (changing) => this.store.update({ changing }),
  });

  constructor() {
    this.store.watch(["screen", "traced"], () => this.session.live?.follow());
  }

  get state(): State {
    return this.store.state;
  }

  /** Calls `listener` now, and whenever one of these parts of the state has changed. */
  watch(keys: (keyof State)[], listener: Listener): void {
    this.store.watch(keys, listener);
  }

  /** Settles as soon as the state passes a test. */
  until(holds: (state: State) => boolean): Promise<void> {
    return this.store.until(holds);
  }

  /** Settles when all that was dispatched has been done and drawn. */
  settled(): Promise<void> {
    return this.until(({ changing, drawing }) => !changing && !drawing);
  }

  /** Actions that need the solver are taken one at a time, each from the outcome of the last. */
  dispatch(action: Action): void {
    if (action.type === "visit") this.addressBar.cancel();
    if (action.type === "resize") this.store.update({ screen: action.screen });
    else if (action.type === "notify") this.store.update({ notice: { problem: action.problem } });
    else if (action.type === "job") this.jobs[action.name].want(action.wanted);
    else this.queue.add(action);
  }

  /** Asks the viewer about the present moment, which changes nothing. Undefined if that failed. */
  async read<Result>(
    ask: (viewer: Remote<Viewer>, moment: Moment) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { live, present } = this.session;
    try {
      return live && present && (await ask(present.viewer, this.state.frame?.moment ?? live.player.moment));
    } catch (thrown) {
      this.session.report(thrown);
      return undefined;
    }
  }

  /** The run stands still meanwhile, so that the action finds it at one definite moment. */
  private async perform(action: Queued): Promise<void> {
    const { session, store } = this;
    await session.live?.player.hold();
    const before = this.state;
    await this.undo.around(action, async () => {
      try {
        await this.commands.apply(action);
      } catch (thrown) {
        const [problem, [entry, text]] = [asProblem(thrown), entryOf(action, this.state)];
        if (!entry || problem.kind === "crash") session.report(thrown);
        else store.update({ draft: withEntry(this.state.draft, entry, { text, problem }) });
      }
    });
    // Undo, or a file that was opened in vain, may have left a name with another file.
    reinstate(this.state.files);
    this.addressBar.follow(action, before);
    session.live?.follow();
    session.live?.player.release();
  }
}
