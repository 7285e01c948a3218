// Short ways to make lists.
export const vector = (...values: number[]) => Float64Array.from(values)

export const list = <T>(count: number, entry: (k: number) => T): T[] =>
  Array.from({ length: count }, (_, k) => entry(k))

export const seeds = (count: number): number[] => list(count, (seed) => seed)

export const table = (rows: number, entry: (i: number, j: number) => number, columns = rows): number[][] =>
  list(rows, (i) => list(columns, (j) => entry(i, j)))

export const take = <T>(items: Iterator<T>, count: number): T[] => list(count, () => items.next().value)
