// Thinning of a long sequence as it arrives.

/** A bucket is cut down to its extremes once it holds this many items, so that a long one takes little memory. */
const mostOpen = 64

/**
 * Keeps a long sequence small without hiding its swings: of each run of items that share a bucket it keeps the lowest,
 * the highest and one that has no value, in their order. The first and the last item stay too.
 */
export class Thinner<T> {
  private readonly kept: T[] = []
  private open: T[] = []
  private bucket = Number.NaN

  constructor(
    private readonly bucketOf: (item: T) => number,
    private readonly heightOf: (item: T) => number,
  ) {}

  add(item: T): void {
    const bucket = this.bucketOf(item)
    if (bucket !== this.bucket) {
      this.kept.push(...this.extremes(this.open))
      this.open = []
      // The first item gets a bucket to itself.
      if (this.kept.length > 0) this.bucket = bucket
    } else if (this.open.length >= mostOpen) this.open = this.extremes(this.open)
    this.open.push(item)
  }

  items(): T[] {
    return [...this.kept, ...this.extremes(this.open.slice(0, -1)), ...this.open.slice(-1)]
  }

  private extremes(items: readonly T[]): T[] {
    const heights = items.map(this.heightOf)
    const finite = heights.filter(Number.isFinite)
    const chosen = [
      heights.indexOf(Math.min(...finite)),
      heights.indexOf(Math.max(...finite)),
      heights.findIndex((height) => !Number.isFinite(height)),
    ]
    return items.filter((_, i) => chosen.includes(i))
  }
}
