interface Work<Item> {
  /** Must not throw. */
  perform(item: Item): Promise<void>;
  /** One item that does the work of two, if there is one. */
  merge(earlier: Item, later: Item): Item | undefined;
  onWorking(working: boolean): void;
}

/** Performs items one at a time, in order. */
export class Queue<Item> {
  private readonly waiting: Item[] = [];
  private working = false;

  constructor(private readonly work: Work<Item>) {}

  add(item: Item): void {
    const last = this.waiting.at(-1);
    const both = last && this.work.merge(last, item);
    if (both) this.waiting.pop();
    this.waiting.push(both ?? item);
    if (!this.working) void this.drain();
  }

  private async drain(): Promise<void> {
    this.working = true;
    this.work.onWorking(true);
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) await this.work.perform(next);
    this.working = false;
    this.work.onWorking(false);
  }
}
