import { Laboratory } from "./laboratory.ts";
import { connectEquation } from "./panels/equation.ts";
import { connectFigures } from "./panels/figures.ts";
import { connectFiles } from "./panels/files.ts";
import { connectGallery } from "./panels/gallery.ts";
import { connectLessons } from "./panels/lessons.ts";
import { connectNavigation } from "./panels/navigation.ts";
import { connectNotices } from "./panels/notices.ts";
import { connectPlayback } from "./panels/playback.ts";
import { connectSettings } from "./panels/settings.ts";
import { connectShare } from "./panels/share.ts";
import { connectStudy } from "./panels/study.ts";
import { connectTrace } from "./panels/trace.ts";
import { connectVisibility } from "./panels/visibility.ts";
import { connectPointer } from "./stage/pointer.ts";
import { Stage } from "./stage/stage.ts";

const lab = new Laboratory();
// First, so that the solver downloads while the rest is set up.
lab.visit(location.hash);

connectTrace(lab);
const stage = new Stage(lab);
connectVisibility(lab);
connectNavigation(lab);
connectSettings(lab);
connectNotices(lab);
connectPlayback(lab);
connectFigures(lab);
connectEquation(lab);
connectGallery(lab);
connectLessons(lab);
connectShare(lab);
connectPointer(lab, stage);
connectStudy(lab, stage);
connectFiles(lab, stage);
