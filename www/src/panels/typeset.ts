/**
 * The LaTeX that `src/formula/latex.rs` and `equation.ts` write, as MathML.
 *
 * That is a small part of LaTeX. Temml, the lightest library for all of it, would be an eighth of the first load.
 */

const OPERATORS: Record<string, string> = {
  "-": "−",
  "\\cdot": "⋅",
  "\\times": "×",
  "\\lt": "<",
  "\\le": "≤",
  "\\gt": ">",
  "\\ge": "≥",
  "\\ne": "≠",
  "\\land": "∧",
  "\\lor": "∨",
  "\\lnot": "¬",
  "\\lfloor": "⌊",
  "\\rfloor": "⌋",
  "\\lceil": "⌈",
  "\\rceil": "⌉",
};
/** After one of these, or after nothing, a minus is a sign. */
const BEFORE_A_SIGN = /^(|[=<>≤≥≠,∧∨])$/;
const TALL = "mfrac, mtable";

function node(tag: string, attributes: Record<string, string>, ...children: (Element | string)[]): Element {
  const element = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const upright = (text: string) => node("mi", { mathvariant: "normal" }, text);

export function typeset(latex: string): Element {
  const tokens = latex.match(/\\text\{[^{}]*\}|\\(?:begin|end)\{cases\}|\\[a-z]+|\\.|[\d.]+|\S/gu) ?? [];
  let place = 0;
  const next = () => tokens[place++] ?? "";

  /** Reads up to one of `ends`, and past it. */
  function row(...ends: string[]): Element {
    const items: Element[] = [];
    for (let token = next(); token && !ends.includes(token); token = next()) {
      const before = items.at(-1);
      if (before && (token === "^" || token === "_")) {
        items[items.length - 1] = node(token === "^" ? "msup" : "msub", {}, before, argument());
      } else if (token === "-" && BEFORE_A_SIGN.test(before?.textContent ?? "")) {
        items.push(node("mo", { lspace: "0", rspace: "0" }, "−"));
      } else {
        items.push(atom(token));
      }
    }
    return node("mrow", {}, ...items);
  }

  const argument = () => atom(next());

  function fenced(): Element {
    const [open, inside, close] = [next(), row("\\right"), next()];
    const attributes = { stretchy: String(inside.querySelector(TALL) !== null), lspace: "0", rspace: "0" };
    const fence = (token: string) => node("mo", attributes, OPERATORS[token] ?? token);
    return node("mrow", {}, fence(open), inside, fence(close));
  }

  function cases(): Element {
    const line = (end: string) => node("mtr", {}, node("mtd", {}, row("&")), node("mtd", {}, row(end)));
    return node("mrow", {}, node("mo", {}, "{"), node("mtable", {}, line("\\\\"), line("\\end{cases}")));
  }

  function atom(token: string): Element {
    switch (token) {
      case "{":
        return row("}");
      case "\\left":
        return fenced();
      case "\\begin{cases}":
        return cases();
      case "\\frac":
        return node("mfrac", {}, argument(), argument());
      case "\\sqrt":
        return node("msqrt", {}, argument());
      case "\\operatorname":
      case "\\mathrm":
        return upright(argument().textContent ?? "");
      case "\\,":
        return node("mspace", { width: "0.17em" });
      default:
        if (token.startsWith("\\text{"))
          return node("mtext", {}, token.slice(6, -1).replaceAll(" ", "\u00a0"));
        if (/^[\d.]/.test(token)) return node("mn", {}, token);
        if (/^[∇ΔΦ]/.test(token)) return upright(token);
        return /^\p{L}/u.test(token) ? node("mi", {}, token) : node("mo", {}, OPERATORS[token] ?? token);
    }
  }

  return node("math", {}, row());
}
