// What the coordinates of a space stand for: their names, and which of them are the values of a function.
import type { Vector } from '../linalg/vector.js'
import type { CoordinateSpace, FunctionBlock } from './coordinate-space.js'

/** The digits of a node in a message. */
const shownDigits = 6

/** What a message calls the value of the unknown at a point. */
export function valueName(...point: number[]): string {
  return `x(${point.map((t) => Number(t.toPrecision(shownDigits))).join(', ')})`
}

/** What a message calls coordinate k. */
export function coordinateName(H: CoordinateSpace, k: number): string {
  const { nodes } = H as { readonly nodes?: Vector }
  return H.nameOf?.(k) ?? (nodes ? valueName(nodes[k]) : `x[${k}]`)
}

/** The ranges of coordinates that are the values of one function. */
export function functionBlocks(H: CoordinateSpace): FunctionBlock[] {
  if ('sample' in H && !H.functions?.[0]?.space) return [{ from: 0, to: H.dimension, space: H }]
  return (H.functions ?? []).map((block) => ({ ...block }))
}

/** A new space on the coordinates of H, which learns what they are called and which are values of functions. */
export function standingFor(H: CoordinateSpace, space: CoordinateSpace): CoordinateSpace {
  const nameOf = (k: number): string => coordinateName(H, k)
  return Object.assign(space, { nameOf, functions: functionBlocks(H) })
}

/** The weights of a sum over the coordinates: those of ∫dt in a space of functions, and otherwise ones. */
export function measureOf(H: CoordinateSpace): Vector {
  return (H as { readonly quadratureWeights?: Vector }).quadratureWeights ?? new Float64Array(H.dimension).fill(1)
}
