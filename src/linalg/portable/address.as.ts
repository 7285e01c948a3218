// Addresses for the SIMD twins.
import type { Int, Reals } from './language.js'

export function bytes(count: Int): usize {
  return (<usize>count) << 3
}

export function at(data: Reals, position: Int): usize {
  return changetype<usize>(data) + bytes(position)
}
