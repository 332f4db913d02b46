/** What was typed stays, or is reported as removed. */

import type { Page } from "@playwright/test";
import { expect, expectNear, Laboratory, still, test } from "./laboratory.ts";

const LINE = "domain=0,1&velocity=1&initial=0&cells=8&end_time=0.1";
const PAIR = `${LINE}&fields.c.initial=1`;

const chooser = (page: Page) => page.locator("#layers [data-fields] button");

async function show(lab: Laboratory, place: number): Promise<void> {
  await chooser(lab.page).nth(place).click();
  await lab.settled();
}

async function rename(lab: Laboratory, name: string): Promise<void> {
  await lab.page.locator("#field-name").fill(name);
  await lab.page.keyboard.press("Enter");
  await lab.settled();
}

test("an exact solution outlasts a change of the problem, unless it is a preset's @main", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=advection&cells=20&end_time=1");
  await lab.set("diffusion", "0.5");
  await expect(lab.control("exact")).toHaveValue("");
  await expect(page.locator("aside .remark")).toContainText(/“Exact solution” .* sin\(.* was removed/);
  await lab.set("exact", "exp(-1.5t) sin(x - t)");
  await lab.set("source", "-u");
  await expect(lab.control("exact")).toHaveValue("exp(-1.5t) sin(x - t)");
  await lab.scrub(1);
  expect(await lab.figure("linf")).toBeLessThan(1e-3);

  await lab.open(new URL(page.url()).hash.slice(1));
  await lab.press("Add a field");
  await expect(page.getByText("Check that it still holds")).toBeVisible();
  await show(lab, 0);
  await expect(lab.control("exact")).toHaveValue("exp(-1.5t) sin(x - t)");
});

test("a further field's velocity is its own where typed, and the main one's where left empty", async ({
  lab,
  page,
}) => {
  const velocities = async () => {
    const { velocity, fields } = JSON.parse(await page.locator("#scenario-text").inputValue());
    return [velocity, fields.c.velocity].map((parts) => parts?.map(Number));
  };
  await lab.openPaused("domain=(0,1),(0,1)&velocity=1,2&initial=0&cells=4&fields.c.initial=1&view.field=c");
  await lab.set("fields.c.velocity[0]", "1");
  await show(lab, 0);
  await lab.set("velocity[0]", "3");
  await lab.set("velocity[1]", "4");
  expect(await velocities()).toEqual([
    [3, 4],
    [1, 4],
  ]);
  await show(lab, 1);
  await expect(lab.control("fields.c.velocity[1]")).toHaveValue("");
  await lab.set("fields.c.velocity[0]", "");
  expect(await velocities()).toEqual([[3, 4], undefined]);
  await expect(page.locator("p.remark")).toHaveCount(0);
});

test("a source that waits for a field's name is taken up by the renaming", async ({ lab, page }) => {
  await lab.openPaused(`${PAIR}&view.field=c`);
  await lab.set("fields.c.source", "fox - c");
  await rename(lab, "fox");
  await expect(lab.control("fields.fox.source")).toHaveValue("fox - fox");
  await expect(lab.alert).toBeHidden();
  await expect(page).toHaveURL(/fields\.fox\.source=/);
});

test("a slider keeps the range that a value widened, and its range can be typed", async ({ lab, page }) => {
  await lab.openPaused(`${LINE}&source=k&parameters.k=1&parameters.k.min=0&parameters.k.max=2`);
  await lab.set("parameters.k", "5");
  const box = await lab.slider("parameters.k").boundingBox();
  const at = (share: number) => [Number(box?.x) + share * Number(box?.width), Number(box?.y) + 8] as const;
  await page.mouse.move(...at(0.97));
  await page.mouse.down();
  await page.mouse.move(...at(0.5), { steps: 4 });
  await lab.settled();
  expectNear(Number(await lab.control("parameters.k").inputValue()), 2.5, 0.1);
  await page.mouse.move(...at(1.1), { steps: 4 });
  await page.mouse.up();
  await expect(lab.control("parameters.k")).toHaveValue("5");

  await lab.set("parameters.k.max", "pi");
  await expect(lab.control("parameters.k")).toHaveValue("pi");
  await lab.set("parameters.k.min", "4");
  await expect(lab.alert).toContainText("less than");
  await lab.set("parameters.k.max", "10");
  await expect(lab.alert).toBeHidden();
  await expect(lab.slider("parameters.k")).toHaveAttribute("min", "4");
  await expect(lab.slider("parameters.k")).toHaveValue("4");
});

test("leaving a box without Enter disturbs neither the next typing nor a slow click", async ({
  lab,
  page,
}) => {
  await lab.openPaused(`${PAIR}&view.field=c`);
  await lab.control("fields.c.initial").fill("2");
  await page.locator("#field-name").selectText();
  await page.keyboard.type("p");
  await expect(page).toHaveURL(/initial=2/);
  await lab.settled();
  await page.keyboard.type("redator\n");
  await expect(chooser(page)).toHaveText(["u", "predator"]);

  // The refusal would move the buttons below it.
  await lab.control("fields.predator.initial").fill("2 +");
  await page.getByLabel("The field whose sides these are").getByText("u").click({ delay: 300 });
  await expect(chooser(page).first()).toHaveAttribute("aria-pressed", "true");
  await expect(lab.alert).toContainText("Initial condition of predator");
});

test("the letter that is shown for a field means it, and no variable is offered as a slider", async ({
  lab,
  page,
}) => {
  await lab.run("preset=guiding-stationary&model=euler&cells=16&end_time=1");
  const before = await lab.figure("max");
  await lab.set("source", "-0.1 ω");
  await lab.finished();
  expectNear((await lab.figure("max")) / before, Math.exp(-0.1), 0.01);
  await lab.set("initial", "omega");
  await expect(lab.alert).toContainText("omega is a field");

  await lab.openPaused(LINE);
  for (const [key, name] of [
    ["initial", "u"],
    ["initial", "y"],
    ["end_time", "x"],
  ] as const) {
    await lab.set(key, name);
    await expect(lab.alert).toContainText(`${name} is `);
  }
  await expect(page.getByRole("button", { name: /a slider/ })).toHaveCount(0);
  await page.getByLabel("New slider").fill("u");
  await page.keyboard.press("Enter");
  await expect(lab.alert).toContainText("Choose another name");
});

test("a refusal in another field is in view, and Undo takes back the last edit", async ({ lab, page }) => {
  await lab.openPaused(`${PAIR}&view.field=c`);
  await lab.set("fields.c.source", "2 +");
  await show(lab, 0);
  await lab.set("initial", "7");
  await expect(lab.alert).toBeInViewport();
  await expect(lab.alert).toHaveText(/^Source of c, column \d: [^`]* Type a formula [^`]*$/);
  await lab.press("Undo");
  await expect(lab.control("initial")).toHaveValue("0");
  await lab.press("Show it");
  await expect(lab.control("fields.c.source")).toBeFocused();
  await expect(lab.control("fields.c.source")).toHaveValue("2 +");
  await show(lab, 0);
  await lab.press("Discard it");
  await expect(page.locator(".problem:visible")).toHaveCount(0);
});

test("Undo brings back a painted run after a race, and Run on changes the problem's end", async ({
  lab,
  page,
}) => {
  await lab.openPaused(still("0").replace("48", "8"));
  await lab.drag(await lab.spot(0.4, 0.4), await lab.spot(0.5, 0.4));
  const painted = await lab.state();
  await lab.press("Race");
  await expect(page.locator("#notices")).toContainText("Undo brings back");
  await lab.press("Undo");
  expect(await lab.state()).toBe(painted);

  await lab.run("preset=advection&cells=10&cfl=1&end_time=1");
  await lab.press("Run on");
  await expect(page).toHaveURL(/end_time=2&/);
  expect(JSON.parse(String((await lab.save("Scenario (JSON)")).buffer)).end_time).toBe(2);
  await lab.press("Refine");
  await expect(lab.control("cells")).toHaveValue("20");
  await lab.finished();
  await expect(lab.output("time")).toHaveText("2");
});

test("every box's refusal begins with its label, shows an example, and has no key or backtick", async ({
  lab,
  page,
}) => {
  let count = 0;
  for (const problem of [
    "preset=chimney&cells=8",
    "preset=exchanger&view.field=cold",
    "preset=burgers-2d&cells=8",
    "preset=cylinder&cells=8",
  ]) {
    await lab.openPaused(problem);
    for (const box of await page.locator("aside [data-key]:is(textarea, input:not([type])):visible").all()) {
      const label = await box.evaluate(
        (one: HTMLInputElement) => one.ariaLabel ?? one.labels?.[0]?.textContent,
      );
      await box.fill("1 +* 2");
      await box.press("Enter");
      await lab.settled();
      const message = await page.locator(`#${await box.getAttribute("aria-describedby")}`).innerText();
      expect(message).toMatch(new RegExp(`^${label?.match(/\w+/)?.[0]}[^\`]*, as [^\`]+$`));
      expect(message).not.toMatch(/[a-z]_[a-z]{2}|fields\.|parameters|\w\[\d\]/);
      await page.locator("#undo").dispatchEvent("click");
      await lab.settled();
      count += 1;
    }
  }
  expect(count).toBeGreaterThan(60);
});

/** A field's own box as `place:key`, and any other as its key. */
type Typed = Map<string, string>;

/** Runs in the page. Turns to each field, and gives the text of every box that applies. */
async function readBoxes(): Promise<Record<string, string>> {
  const texts: Record<string, string> = {};
  const buttons = [...document.querySelectorAll<HTMLElement>("#layers [data-fields] button")];
  const shown = buttons.findIndex((button) => button.ariaPressed === "true");
  for (const place of [...buttons.keys(), shown]) {
    buttons[place]?.click();
    do await new Promise((resolve) => setTimeout(resolve));
    while (document.querySelector("#stage")?.ariaBusy === "true");
    for (const box of document.querySelectorAll<HTMLInputElement>("[data-key]:not([type])")) {
      const { own, key = "" } = box.dataset;
      const isInSight = !box.closest("[hidden]") || box.ariaInvalid === "true";
      if (isInSight) texts[own ? `${place}:${own}` : key] = box.value;
    }
  }
  return texts;
}

test("random edits, renames, views and Undo lose no text, and the link opens what is shown", async ({
  lab,
  page,
  context,
}) => {
  let seed = 20_261_017;
  const pick = <Item>(items: Item[]) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return items[seed % items.length] as Item;
  };
  const start = `${PAIR}&boundary=open&parameters.k=1&parameters.k.min=0&parameters.k.max=2`;
  const reader = new Laboratory(await context.newPage());
  await reader.openPaused(start);
  await lab.openPaused(start);
  let typed: Typed = new Map();
  const [past, future] = [[] as Typed[], [] as Typed[]];
  const seen = new Set<string>();
  const shownPlace = () =>
    chooser(page).evaluateAll((all) => all.findIndex((one) => one.ariaPressed === "true"));
  const change = () => {
    past.push(new Map(typed));
    future.length = 0;
  };

  async function edit(turn: number): Promise<void> {
    const [name, number] = [pick(await chooser(page).allTextContents()), `0.${turn}1`];
    const own = pick([
      "initial",
      "velocity[0]",
      "source",
      "source",
      "exact",
      "diffusion",
      "boundary_value",
      "",
    ]);
    const key = own || pick(["end_time", "cfl", "tolerance", "parameters.k", "parameters.k.max"]);
    const usual =
      key === "source"
        ? [`${number} ${name}`, `${number} fox`]
        : [number, own ? `${number} k` : `1e-2 + ${turn}`];
    const text = pick([...usual, ...usual, `${number} +`]);
    const box = own ? page.locator(`[data-own="${own}"]`) : lab.control(key);
    if (!(await box.isVisible())) return;
    change();
    typed.set(own ? `${await shownPlace()}:${own}` : key, text);
    await box.fill(text);
    await (pick([true, false]) ? box.press("Enter") : box.blur());
  }
  async function renameField(): Promise<void> {
    const names = await chooser(page).allTextContents();
    const [old, name] = [
      names[await shownPlace()],
      pick(["fox", "hare", "lynx"].filter((one) => !names.includes(one))),
    ];
    change();
    for (const [box, text] of typed)
      if (box.endsWith("source")) typed.set(box, text.replace(new RegExp(`\\b${old}$`), name));
    await rename(lab, name);
  }
  async function changeSides(): Promise<void> {
    const list = page.locator('[data-own="boundary[0].low"]');
    change();
    await list.selectOption((await list.inputValue()) === "open" ? "periodic" : "open");
  }
  async function travel(button: string, from: Typed[], to: Typed[]): Promise<void> {
    const found = from.pop();
    if (!found) return;
    to.push(typed);
    typed = found;
    await lab.press(button);
    seen.add(button);
  }
  const undo = () => travel("Undo", past, future);
  const acts: ((turn: number) => Promise<unknown>)[] = [
    ...[edit, edit, edit, edit, edit, edit, renameField, changeSides, changeSides, undo, undo],
    () => travel("Redo", future, past),
    () => show(lab, pick([0, 1])),
    () => lab.press(pick(["Explore", "Inside a step", "Race"])),
  ];
  const shown = async (one: Laboratory) => ({
    scenario: JSON.parse(await one.page.locator("#scenario-text").inputValue()),
    view: await one.page.locator("nav [aria-current=true], #layers [aria-pressed=true]").allTextContents(),
    figures: [await one.figure("min"), await one.figure("max")],
  });

  for (let turn = 1; turn <= 60; turn++) {
    await pick(acts)(turn);
    await lab.settled();
    const remark = (await page.locator("p.remark:visible").allTextContents()).join();
    if (await lab.alert.isVisible()) seen.add("refusal");
    const boxes = await page.evaluate(readBoxes);
    for (const [box, text] of typed) {
      if (boxes[box] === text) continue;
      expect(remark, `${box} in turn ${turn}`).toContain(text);
      typed.delete(box);
      seen.add("removal");
    }
    const link = new URL(String(await page.locator("#full-page").getAttribute("href"))).hash;
    await reader.page.evaluate(
      (hash) => dispatchEvent(new HashChangeEvent("hashchange", { newURL: `about:blank${hash}` })),
      link,
    );
    await reader.settled();
    expect(await shown(reader), `turn ${turn}`).toEqual(await shown(lab));
  }
  expect([...seen]).toEqual(expect.arrayContaining(["Undo", "refusal", "removal"]));
});

test("what a new mesh removes is told once, choices from lists included", async ({ lab, page }) => {
  await lab.openPaused(`${still("x")}&scheme=eldg-st2`.replace("48", "6"));
  await lab.set("shape", "x + y < 1");
  await expect(page.locator("aside .remark")).toContainText("“Scheme” was removed, because the new mesh");
  await expect(page.locator("aside .remark")).toContainText("triangles cannot be periodic");
  await lab.set("cell_size", "0.5");
  await expect(page.locator(".remark:visible")).toHaveText([
    "“Cells” no longer applies, and 6 was removed. Undo takes this back.",
  ]);
});
