/** Runs tasks one at a time, so that each change starts from the outcome of the last. */
export class Queue {
  private readonly waiting: { tag: string | undefined; task: () => Promise<void> }[] = [];
  working = false;

  constructor(
    private readonly onError: (thrown: unknown) => void,
    private readonly onWorking?: () => void,
  ) {}

  /** A task replaces the last one waiting if they share a tag, so a dragged slider builds no backlog. */
  add(task: () => Promise<void>, tag?: string): void {
    if (tag !== undefined && this.waiting.at(-1)?.tag === tag) this.waiting.pop();
    this.waiting.push({ tag, task });
    if (!this.working) void this.work();
  }

  private async work(): Promise<void> {
    this.working = true;
    this.onWorking?.();
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      await next.task().catch(this.onError);
    }
    this.working = false;
    this.onWorking?.();
  }
}
