/** Finding and making elements. Text always goes in as text. */

export function find<Found extends Element = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function findAll<Found extends Element = HTMLElement>(selector: string): Found[] {
  return [...document.querySelectorAll<Found>(selector)];
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function button(
  attributes: Record<string, string>,
  action: () => void,
  ...content: (Node | string)[]
): HTMLButtonElement {
  const element = make("button", { type: "button", ...attributes }, ...content);
  element.addEventListener("click", action);
  return element;
}

/** Text in which what stands between backticks is set as code. */
export const withCode = (text: string): (Node | string)[] =>
  text.split(/`([^`]*)`/).map((part, at) => (at % 2 ? make("code", {}, part) : part));

/**
 * Gives a function that shows a list of items in `parent`. An item keeps its element for as long as its key is
 * listed, so that no control is replaced under the user's hand.
 */
export function keepChildren<Item>(
  parent: Element,
  keyOf: (item: Item, at: number) => string,
  create: (key: string) => { element: HTMLElement; update(item: Item): void },
): (items: readonly Item[]) => void {
  const children = new Map<string, ReturnType<typeof create>>();
  return (items) => {
    const keys = items.map(keyOf);
    for (const [key, { element }] of children) {
      if (keys.includes(key)) continue;
      element.remove();
      children.delete(key);
    }
    let previous: Element | undefined;
    for (const [at, key] of keys.entries()) {
      const child = children.get(key) ?? create(key);
      const { element } = child;
      const isInOrder =
        previous && previous.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_FOLLOWING;
      if (!children.has(key) || (previous && !isInOrder)) parent.append(element);
      children.set(key, child);
      child.update(items[at] as Item);
      previous = element;
    }
  };
}

/** As `checkVisibility`, which Safari lacks before 17.4. */
export function isShown(element: Element): boolean {
  return element.getClientRects().length > 0 && !element.closest("details:not([open])");
}

/** Scrolls as little as brings an element into view. In a frame, `scrollIntoView` would move the host's page too. */
export function reveal(element: Element): void {
  if (!isShown(element)) return;
  const margin = Number.parseFloat(getComputedStyle(element).scrollMarginBottom);
  for (let outer = element.parentElement; outer; outer = outer.parentElement) {
    const start =
      outer === document.documentElement ? 0 : outer.getBoundingClientRect().top + outer.clientTop;
    const { top, bottom } = element.getBoundingClientRect();
    const [above, below] = [top - start, bottom + margin - start - outer.clientHeight];
    // Of an element that does not fit, the top is shown.
    if (above < 0 || below > 0)
      outer.scrollTop += above < 0 ? Math.floor(above) : Math.min(above, Math.ceil(below));
  }
}

/** With no value, the attribute is removed. */
export function setAttribute(element: Element, name: string, value: string | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export function onClick(selector: string, action: () => unknown): void {
  find(selector).addEventListener("click", action);
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function setOutputs(texts: Record<string, string>): void {
  for (const [name, text] of Object.entries(texts)) setText(find(`output[name="${name}"]`), text);
}

export function context(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const found = canvas.getContext("2d");
  if (!found) throw new Error("this browser cannot draw on a canvas");
  return found;
}

/** Calls `start` whenever a dialog opens, or now if it is open, and what `start` gave when it closes. */
export function whileOpen(id: string, start: () => (() => void) | undefined): void {
  const dialog = find<HTMLDialogElement>(`#${id}`);
  let stop = dialog.open ? start() : undefined;
  new MutationObserver(() => {
    stop?.();
    stop = dialog.open ? start() : undefined;
  }).observe(dialog, { attributeFilter: ["open"] });
}
