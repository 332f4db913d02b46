/** What each action does. Each is called with the run held still, and throws if it is refused. */

import type { Queued } from "./actions.ts";
import { Editor } from "./editor.ts";
import { editsFor } from "./entries.ts";
import { addField, removeField, renameField } from "./field-list.ts";
import { ownKey, shownPlace } from "./fields.ts";
import { Opener, playsByItself } from "./opener.ts";
import { pinProbe } from "./probes.ts";
import { withAdded, withoutRivals, withRemoved } from "./racers.ts";
import type { Session } from "./session.ts";
import { addSlider, removeSlider } from "./sliders.ts";
import { keepsRunning } from "./state.ts";
import type { Store } from "./store.ts";
import type { Undo } from "./undo.ts";
import type { View } from "./view.ts";

export class Commands {
  private readonly editor: Editor;
  private readonly opener: Opener;

  constructor(
    private readonly store: Store,
    private readonly session: Session,
    private readonly undo: Undo,
  ) {
    this.editor = new Editor(store, session);
    this.opener = new Opener(store, session, this.editor);
  }

  /** The edit of a field's own box, under the key of the field that is on show when its turn comes. */
  resolved(action: Queued): Queued {
    const { scenario, view } = this.store.state;
    return action.type === "edit" && action.isOwn && scenario
      ? { ...action, key: ownKey(scenario, view, action.key) }
      : action;
  }

  async apply(action: Queued): Promise<unknown> {
    const { store, session, editor, opener } = this;
    const { scenario, view, playing } = store.state;
    const { live } = session;
    const { stepper } = await session.workers();
    switch (action.type) {
      case "visit":
        return opener.visit(action.fragment);
      case "resume":
        return scenario ?? opener.visit(location.hash);
      case "open-preset":
        return opener.openPreset(action.name);
      case "load":
        return opener.load(action.source, action.view);
      case "open-files":
        return opener.openFiles(action.files);
      case "apply-text":
        return opener.applyText(action.text);
      case "withdraw":
        return editor.forget((box) => box === action.entry);
      case "race-rkdg": {
        const scheme = scenario?.layout ? "eldg-curved" : "eldg-st1";
        await editor.change(Object.entries({ scheme, cfl: "auto", follow: "1" }), withoutRivals(view));
        editor.forget((box) => box.startsWith("view.rival"));
        return store.update({ playing: playsByItself(view) });
      }
      case "add-rival":
        return editor.setRivals(withAdded(view, action.scheme));
      case "remove-rival":
        return editor.setRivals(withRemoved(view, action.place));
      case "edit":
        return action.gesture ? editor.slide(action.key, action.text) : editor.type(action.key, action.text);
      case "refine":
        return editor.change(action.edits);
      case "add-slider":
        return addSlider(editor, action.name);
      case "remove-slider":
        return removeSlider(editor, action.name);
      case "pin-probe":
        await pinProbe(editor, session, action.point);
        return store.update({ playing: playing || session.live !== live });
      case "show-field":
        return this.setView({ field: (action.place && scenario?.fields[action.place]?.name) || "" });
      case "add-field":
        return addField(editor, view);
      case "rename-field":
        return renameField(editor, store.state, action.name);
      case "remove-field":
        return removeField(editor, view);
      case "view":
        return this.setView(action.changes);
      case "play":
        return store.update({ playing: action.playing });
      case "restart":
        await opener.restart();
        return store.update({ playing: action.playing });
      case "step":
        store.update({ playing: false });
        if (action.by > 0) await this.extend();
        return live?.player.step(action.by);
      case "seek":
        store.update({ playing: false });
        return live?.player.seek({ index: Infinity, time: action.time, isExact: action.isExact ?? false });
      case "paint": {
        const runsOn = playing && Boolean(live?.player.over) && !keepsRunning(store.state);
        await live?.alter(() => stepper.call("paint", shownPlace(scenario, view), action.dabs, runsOn));
        return runsOn && this.adoptEndTime();
      }
      case "reverse":
        await live?.alter(() => stepper.call("reverse"));
        return store.update({ playing: true });
      case "run-on":
        await live?.alter(() => stepper.call("runOn"));
        await this.adoptEndTime();
        return store.update({ playing: true });
      case "extend":
        return this.extend();
      case "undo":
      case "redo":
        return this.undo.travel(action.type);
    }
  }

  private async setView(changes: Partial<View>): Promise<void> {
    const { store, session } = this;
    const [{ view }, before] = [store.state, session.live];
    await this.editor.setView(changes);
    this.opener.noteChosen(changes);
    if (store.state.view.mode !== view.mode) store.update({ playing: playsByItself(store.state.view) });
    if (before?.lastChange && before !== session.live && changes.mode) {
      const text = "The run has started again. Undo brings back the one that you had changed.";
      store.update({ remark: { text, entry: undefined } });
    }
  }

  /** The link, the scenario file and every later run get the end time that the run has been given. */
  private async adoptEndTime(): Promise<void> {
    const { stepper } = await this.session.workers();
    const { editor, store } = this;
    const changed = (await stepper.call("timeKeys")).filter(
      ([key, text]) => editor.scenario.texts[key] !== text,
    );
    await editor.amend(editsFor(changed, editor.scenario, store.state.draft));
  }

  private async extend(): Promise<void> {
    const { stepper } = await this.session.workers();
    const { live } = this.session;
    if (live?.needsMoreTime) await live.extend(() => stepper.call("extend"));
  }
}
