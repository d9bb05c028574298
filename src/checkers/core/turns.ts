/** Bounds how much work is under way at once. What does not fit waits, and starts in order. */
export class Turns {
  private readonly max: number
  private readonly queue: { readonly weight: number; start(): void }[] = []
  private next = 0
  private underWay = 0

  constructor(max: number) {
    this.max = max
  }

  /** Whether work that counts as `weight` may start now. */
  isFree(weight: number): boolean {
    return this.underWay + weight <= this.max
  }

  /** Calls `start` once there is room. The room is only used up by {@link take}. */
  wait(weight: number, start: () => void): void {
    this.queue.push({ weight, start })
  }

  take(weight: number): void {
    this.underWay += weight
  }

  /** Gives room back, and starts what has waited for it. */
  release(weight: number): void {
    this.underWay -= weight
    for (
      let first = this.queue[this.next];
      first && this.isFree(first.weight);
      first = this.queue[this.next]
    ) {
      this.next++
      first.start()
    }
  }

  /** Does one piece of work in its turn. */
  run<T>(work: () => T | Promise<T>): T | Promise<T> {
    if (!this.isFree(1))
      return new Promise((resolve) => {
        const start = async (): Promise<T> => this.run(work)
        this.wait(1, () => resolve(start()))
      })
    const result = work()
    if (!(result instanceof Promise)) return result
    this.take(1)
    return result.finally(() => this.release(1))
  }
}
