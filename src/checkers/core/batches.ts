import { afterPromises } from '../../platform/node.js'
import { type Behaviour, Step } from './contract.js'
import type { Scope } from './scope.js'

/** What stands for one `lookupAll`, wherever it is used. */
export type Batch = symbol

/**
 * Decides when each `lookupAll` of a request has all its values. Whatever waits, and may then bring a value to a
 * batch, holds that batch back. So a batch waits for the checkers before it, and for no others.
 */
export class Batches {
  private readonly root: Scope
  private readonly holds = new Map<Batch, number>()
  /** The batches that have values, oldest first, each with what sends it. */
  private readonly open = new Map<Batch, () => void>()
  private willLook = false

  private constructor(root: Scope) {
    this.root = root
    root.idleListener = this
  }

  static of({ root }: Scope): Batches {
    return root.keep(Batches, () => new Batches(root))
  }

  onIdle(): void {
    this.lookSoon()
  }

  /** Has `send` called once, when nothing more can reach the batch. */
  whenComplete(batch: Batch, send: () => void): void {
    this.open.set(batch, send)
    this.lookSoon()
  }

  /** Whether any of these batches is being held back. */
  isHolding(batches: readonly Batch[]): boolean {
    return batches.some((batch) => this.holds.get(batch))
  }

  /** Holds batches back until the function that it gives is called. */
  hold(batches: readonly Batch[]): () => void {
    const count = (change: number): void => {
      for (const batch of batches) this.holds.set(batch, (this.holds.get(batch) ?? 0) + change)
    }
    count(1)
    return () => {
      count(-1)
      this.lookSoon()
    }
  }

  /** Values travel from one checker to the next through promises, so those must have run first. */
  private lookSoon(): void {
    if (this.willLook || this.open.size === 0) return
    this.willLook = true
    afterPromises(() => this.look())
  }

  private look(): void {
    this.willLook = false
    const all = [...this.open]
    const free = all.filter(([batch]) => !this.holds.get(batch))
    // With nothing under way the holders wait for a batch themselves, as when a value meets one lookup twice.
    const due = free.length === 0 && this.root.isIdle ? all.slice(0, 1) : free
    for (const [batch, send] of due) {
      this.open.delete(batch)
      send()
    }
    if (due.length > 0) this.lookSoon()
  }
}

/** The batches that the steps from the one at `from` add to, if any. */
export function batchesOf(steps: readonly Step[], from = 0): Batch[] | undefined {
  let all: Batch[] | undefined
  for (let at = from; at < steps.length; at++) {
    const { batches } = (steps[at] as Step).behaviour
    if (batches !== undefined) all = [...(all ?? []), ...batches]
  }
  return all
}

/**
 * The steps of one checker, made fit to stand beside a `lookupAll` among them. Such a checker is started for all
 * values at once, so its other steps keep to `limits.concurrency` by themselves. While one waits, it holds back
 * the batches of the steps after it.
 */
export function besideBatches(steps: readonly Step[]): readonly Step[] {
  if (batchesOf(steps) === undefined) return steps
  return steps.map((step, at) => {
    const { code, behaviour, overrides } = step
    const later = batchesOf(steps, at + 1)
    const takesTurns = behaviour.volatile && behaviour.batches === undefined
    const test: Behaviour['test'] = (value, scope) => {
      const outcome = takesTurns ? scope.turns.run(() => step.test(value, scope)) : step.test(value, scope)
      return later && outcome instanceof Promise ? outcome.finally(Batches.of(scope).hold(later)) : outcome
    }
    return new Step(code, { ...behaviour, test }, overrides)
  })
}
