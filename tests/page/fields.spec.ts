/** Several fields, and a condition for each side, entered through the page's own boxes. */

import { expect, test } from "./laboratory.ts";

const LINE = "domain=0,1&velocity=1&initial=0&cells=20";

test("a system of two fields is built from a blank problem @main", async ({ lab, page }) => {
  await lab.openPaused(LINE);
  const name = page.locator("#field-name");
  const rename = async (to: string) => {
    await name.fill(to);
    await name.press("Enter");
    await lab.settled();
  };
  const choose = async (field: string) => {
    await page.locator("#layers").getByRole("button", { name: field, exact: true }).click();
    await lab.settled();
  };
  await expect(name).toBeHidden();
  await lab.set("boundary[0].low", "open");
  await lab.set("boundary_value", "1");
  await lab.set("end_time", "8");
  // It is refused until the field that it names is there.
  await lab.set("source", "2(c - u)");
  await expect(lab.alert).toContainText("unknown name");
  await lab.press("Add a field");
  await expect(lab.alert).toBeHidden();
  await lab.set("fields.c.velocity[0]", "-1");
  await lab.set("fields.c.source", "2u-2e0c");
  for (const [wrong, cause] of [
    ["sin", /function|meaning/],
    ["u", /already/],
    ["<b>", /name/],
  ] as const) {
    await rename(wrong);
    await expect(lab.alert).toContainText(cause);
  }
  await rename("cold");
  await lab.press("Remove this field");
  await expect(lab.alert).toContainText("still used by “Source of u”");
  await choose("u");
  await rename("hot");
  await expect(lab.control("source")).toHaveValue("2(cold - hot)");

  await lab.set("view.speed", "max");
  await lab.press("Play");
  await lab.finished();
  expect(await lab.figure("min")).toBeCloseTo(1 / 3, 2);
  await choose("cold");
  expect(await lab.figure("max")).toBeCloseTo(2 / 3, 2);
  await expect(lab.control("fields.cold.source")).toHaveValue("2hot-2e0cold");
  expect((await lab.lettering()).map(({ text }) => text)).toEqual(expect.arrayContaining(["hot", "cold"]));
  const { buffer } = await lab.save("Field (CSV)");
  expect(String(buffer)).toMatch(/^x,hot,cold\n[^,]+,[^,]+,[^,]+\n/);

  await choose("hot");
  await lab.set("source", "");
  await choose("cold");
  await lab.press("Remove this field");
  await expect(page.locator("#layers [data-fields]")).toBeHidden();
  await lab.press("Undo");
  await expect(name).toHaveValue("cold");
});

test("each side has its own box, and a change of its kind drops what no longer fits", async ({ lab }) => {
  await lab.open(
    "domain=0,1&boundary=fixed&boundary_value=1&diffusion=1&initial=0&cells=16&end_time=9&view.speed=max",
  );
  await lab.set("boundary_value.right", "3");
  await expect(lab.control("boundary_value.left")).toHaveValue("1");
  await expect(lab.control("boundary_value")).toHaveAttribute("placeholder", "differs by side");
  await lab.set("boundary[0].high", "wall");
  await lab.set("boundary_flux.right", "-3u");
  await expect(lab.alert).toBeHidden();
  await lab.finished();
  expect(await lab.figure("min")).toBeCloseTo(0.25, 2);
  await lab.set("boundary[0].low", "periodic");
  await expect(lab.alert).toBeHidden();
});

test("the brush paints the field on show, and no other", async ({ lab, page }) => {
  await lab.openPaused("domain=(0,1),(0,1)&velocity=0,0&initial=1&cells=16&fields.c.initial=1&view.field=c");
  const { x, y, width, height } = (await lab.canvas.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  await lab.drag([x + width / 2, y + height / 2], [x + width / 2 + 20, y + height / 2], 3);
  expect(await lab.figure("max")).toBeGreaterThan(1.1);
  await page.locator("#layers").getByRole("button", { name: "u", exact: true }).click();
  await lab.settled();
  expect(await lab.figure("max")).toBeCloseTo(1, 6);
});
