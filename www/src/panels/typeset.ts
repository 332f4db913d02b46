import temml from "temml";
import "temml/dist/Temml-Local.css";

/** Fills `element` with MathML. LaTeX too deep for the typesetter shows as text. */
export function typeset(latex: string, element: HTMLElement): HTMLElement {
  try {
    temml.render(latex, element, { throwOnError: true, wrap: "none" });
  } catch {
    element.textContent = latex;
  }
  return element;
}
