/** A user who knows nothing of the page: they use only the words that they can see, and each act is counted. */

import type { Locator } from "@playwright/test";
import type { Laboratory } from "./laboratory.ts";

export class Newcomer {
  /** Clicks, counting two for a choice from a list, and one for going into a box. */
  clicks = 0;

  constructor(private readonly lab: Laboratory) {}

  async click(words: string): Promise<void> {
    const open = this.lab.page.locator("dialog[open]");
    const scope = (await open.count()) ? open : this.lab.page;
    const clickable = scope.locator(":is(button, button *, summary):visible");
    await clickable
      .and(scope.getByText(words, { exact: true }))
      .first()
      .click();
    await this.done(1);
  }

  async choose(label: string, entry: string): Promise<void> {
    await this.control("combobox", label).selectOption({ label: entry });
    await this.done(2);
  }

  async type(label: string, text: string): Promise<void> {
    await this.control("textbox", label).fill(text);
    await this.lab.page.keyboard.press("Enter");
    await this.done(1);
  }

  /** Copies the link from the dialog, and gives what follows its `#`. */
  async copyLink(): Promise<string> {
    await this.lab.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.click("Copy");
    await this.lab.page.getByText("Copied").waitFor();
    return new URL(await this.lab.page.evaluate(() => navigator.clipboard.readText())).hash.slice(1);
  }

  private control(role: "combobox" | "textbox", name: string): Locator {
    return this.lab.page.getByRole(role, { name }).first();
  }

  private async done(clicks: number): Promise<void> {
    this.clicks += clicks;
    await this.lab.settled();
  }
}
