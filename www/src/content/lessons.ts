/** The course. Every figure in it is checked by `tests/page/lessons.spec.ts`. */

import type { LESSON_NAMES } from "../state/view.ts";
import { EQUATIONS } from "./lessons/equations.ts";
import { GALERKIN } from "./lessons/galerkin.ts";
import type { Lesson } from "./lessons/lesson.ts";
import { TEXTBOOK } from "./lessons/textbook.ts";

export type LessonName = (typeof LESSON_NAMES)[number];

/** Its parts, in order. */
export const COURSE = {
  "The textbook schemes": TEXTBOOK,
  "From DG to ELDG": GALERKIN,
  "Other equations": EQUATIONS,
};

export const LESSONS: Record<LessonName, Lesson> = { ...TEXTBOOK, ...GALERKIN, ...EQUATIONS };
