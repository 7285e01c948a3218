// What the searches of one field share: their budget, their directions, and the field's derivative.
import { defaultRuns, type Settings } from '../runner/options.js'
import { generalPosition } from './eigen.js'
import { unit } from './geometry.js'
import { blurAt, derivativeAt, type Field, type LocalModel, localModel } from './local-model.js'
import type { Region } from './region.js'
import { blend, draw } from './sampling.js'

/** The most directions of a local model. */
export const deepest = 320
/** The fewest, in a very large space. */
const fewest = 8
/** The operations of a model that can be complete, and of one that cannot at the default runs. */
const [completeWork, partialWork] = [1e8, 1e7]
/** The effort falls once an element holds more numbers than this. */
const cheapCost = 500
/** A direction blends the samples at these offsets, so that no two directions share more than one. */
const offsets = [0, 1, 3, 7, 12, 20]
/** The samples for directions, beyond those that a model takes. */
const spareSamples = 40

export interface Search<V> {
  readonly region: Region<V>
  readonly field: Field<V>
  readonly settings: Settings
  /** 1 at the default number of runs, and less in a large space. */
  readonly effort: number
  /** The most directions that a model can afford. */
  readonly depth: number
  /** Unit vectors in general position. */
  readonly direction: (index: number) => V
  /** The field's derivative at a point. Wherever that is the same as at the centre, it is the same object. */
  readonly modelAt: (base: V, depth?: number) => LocalModel<V>
}

function directionsIn<V>({ H, elements }: Region<V>, count: number, settings: Settings): (index: number) => V {
  const samples = draw(elements, count, settings)
  const directions: V[] = []
  return (index) => {
    const j = index % count
    const parts = offsets.map((offset) => samples[(j + offset) % count])
    directions[j] ??= unit(H, blend(H, parts))
    return directions[j]
  }
}

export function openSearch<V>(region: Region<V>, field: Field<V>, settings: Settings): Search<V> {
  const { H, cost, centre } = region
  const share = settings.runs / defaultRuns
  const work = cost > deepest ? partialWork * share : completeWork
  const depth = Math.ceil(Math.min(deepest, Math.max(fewest, Math.sqrt(work / cost))))
  const direction = directionsIn(region, Math.min(depth, 2 * cost) + spareSamples, settings)
  const atCentre = derivativeAt(region, field, centre)
  const central = localModel(region, atCentre, direction, depth)
  // Two linear maps that agree along a direction in general position are the same. So an affine field costs one model.
  const general = unit(H, H.linearCombination(generalPosition(central.basis.length), central.basis))
  const usual = central.basis.length > 0 ? atCentre(general) : undefined
  const modelAt = (base: V, most = depth): LocalModel<V> => {
    const derivative = derivativeAt(region, field, base)
    const image = derivative(general)
    const blur = blurAt(region, base) + blurAt(region, centre)
    const isCentral = usual !== undefined && image !== undefined && H.distance(image, usual) <= blur * H.norm(usual)
    return isCentral ? central : localModel(region, derivative, direction, most)
  }
  const effort = share * Math.min(1, Math.sqrt(cheapCost / cost))
  return { region, field, settings, effort, depth, direction, modelAt }
}
