import { connectEquation } from "./panels/equation.ts";
import { connectEstimate } from "./panels/estimate.ts";
import { connectFields } from "./panels/fields.ts";
import { connectFigures } from "./panels/figures.ts";
import { connectFluid } from "./panels/fluid.ts";
import { connectLayers } from "./panels/layers.ts";
import { connectLists } from "./panels/lists.ts";
import { connectLoading } from "./panels/loading.ts";
import { connectMeasurements } from "./panels/measurements.ts";
import { connectNamedSides } from "./panels/named-sides.ts";
import { connectNavigation } from "./panels/navigation.ts";
import { connectNotices } from "./panels/notices.ts";
import { connectPlayback } from "./panels/playback.ts";
import { connectPresentation } from "./panels/presentation.ts";
import { connectRaceCfl } from "./panels/race-cfl.ts";
import { connectRacers } from "./panels/racers.ts";
import { connectScores } from "./panels/scores.ts";
import { connectScrolling } from "./panels/scrolling.ts";
import { connectSettings } from "./panels/settings.ts";
import { connectSliders } from "./panels/sliders.ts";
import { connectStudy } from "./panels/study.ts";
import { connectTerms } from "./panels/terms.ts";
import { connectUndo } from "./panels/undo.ts";
import { connectVisibility } from "./panels/visibility.ts";
import { connectWarnings } from "./panels/warnings.ts";
import { connectWaves } from "./panels/waves.ts";
import { connectPointer } from "./stage/pointer.ts";
import { Stage } from "./stage/stage.ts";
import { Laboratory } from "./state/laboratory.ts";

const lab = new Laboratory();
// First, so that the solver downloads while the rest is set up.
lab.dispatch({ type: "visit", fragment: location.hash });
connectLoading(lab);

// Panels hear of a change in this order: what is shown, then what controls there are, then their values.
connectVisibility(lab);
connectNamedSides(lab);
connectFluid(lab);
connectFields(lab);
connectSliders(lab);
connectRacers(lab);
connectLists(lab);
connectMeasurements(lab);
connectSettings(lab);
connectNavigation(lab);
connectScrolling(lab);
connectNotices(lab);
connectWarnings(lab);
connectPlayback(lab);
connectLayers(lab);
connectUndo(lab);
connectTerms();
connectPresentation(lab);
connectFigures(lab);
connectScores(lab);
connectRaceCfl(lab);
connectEquation(lab);
connectStudy(lab);
connectWaves(lab);
connectEstimate(lab);
connectPointer(lab, new Stage(lab));

lab
  .until(({ frame }) => frame !== undefined)
  .then(() => import("./later.ts"))
  .then(async ({ connectTheRest, keepForOffline }) => {
    connectTheRest(lab);
    document.body.dataset.loaded = "";
    await keepForOffline();
  })
  .catch((cause) => {
    const message = `The gallery, the lessons and sharing did not load. Reload the page to try again. (${cause})`;
    lab.dispatch({ type: "notify", problem: { kind: "crash", message } });
  });
