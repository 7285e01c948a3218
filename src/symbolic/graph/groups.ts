// Lists kept by key.

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key)
  if (list) list.push(value)
  else lists.set(key, [value])
}

/** The positions at which each value stands. */
export function positionsByValue(values: ArrayLike<number>): Map<number, number[]> {
  const positions = new Map<number, number[]>()
  for (let k = 0; k < values.length; k++) append(positions, values[k], k)
  return positions
}
