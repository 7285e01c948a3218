// The spaces of functions, each on an interval or on a rectangle.
import { L2OnInterval, type L2Options, type L2Space } from './lebesgue.js'
import {
  L2OnRectangle,
  type L2RectangleOptions,
  type RectangleOptions,
  type RectangleSpace,
  type SobolevRectangle,
  sobolevOnRectangle,
} from './rectangle.js'
import { type SobolevOptions, type SobolevSpace, sobolev } from './sobolev.js'

function hasRectangle(options: object): options is RectangleOptions {
  return (options as Partial<RectangleOptions> | undefined)?.rectangle !== undefined
}

/** The square-integrable functions on a rectangle, with ⟨x, y⟩ = ∫ w x y. It may have 2²⁵ nodes in all. */
export function L2(options: L2RectangleOptions): RectangleSpace<L2Space>
/** The square-integrable functions on an interval, with ⟨x, y⟩ = ∫ w x y dt. Set-up is O(nodes). */
export function L2(options: L2Options): L2Space
export function L2(options: L2Options | L2RectangleOptions): L2Space | RectangleSpace<L2Space> {
  return hasRectangle(options) ? L2OnRectangle(options) : L2OnInterval(options)
}

/** H¹ on a rectangle, with ⟨x, y⟩ = ∫ xy + ∇x·∇y. The nodes, at most 2²² in all, include those on its edge. */
export function H1(options: RectangleOptions): SobolevRectangle
/** H¹([a, b]), with ⟨x, y⟩ = ∫ xy + x′y′ dt. The nodes include both ends. */
export function H1(options: SobolevOptions): SobolevSpace
export function H1(options: SobolevOptions | RectangleOptions): SobolevSpace | SobolevRectangle {
  return hasRectangle(options) ? sobolevOnRectangle('H1', options, 0) : sobolev('H1', options, 0)
}

/** H¹₀ on a rectangle, with ⟨x, y⟩ = ∫ ∇x·∇y. The nodes, at most 2²² in all, are the inner points. */
export function H10(options: RectangleOptions): SobolevRectangle
/** H¹₀([a, b]), the functions that vanish at both ends, with ⟨x, y⟩ = ∫ x′y′ dt. The nodes are the inner points. */
export function H10(options: SobolevOptions): SobolevSpace
export function H10(options: SobolevOptions | RectangleOptions): SobolevSpace | SobolevRectangle {
  return hasRectangle(options) ? sobolevOnRectangle('H10', options, 1) : sobolev('H10', options, 1)
}
