// The step towards a problem's fixed-point maps.
import type { Oracle } from '../../problem/oracle.js'
import type { Iteration, Part } from './part.js'

/** Of the points (1 − ω)p + ωSⱼp, the one farthest from p; p itself if there are no maps. */
export function farthestRelaxation<V>({ space: H, maps }: Oracle<V>, p: V, omega: number): V {
  let farthest = p
  let most = 0
  for (const { map } of maps) {
    const q = H.combine(1 - omega, p, omega, map(p))
    const distance = H.distance(q, p)
    if (Number.isNaN(distance)) return q
    if (distance > most) [farthest, most] = [q, distance]
  }
  return farthest
}

/** 1 − β for the least contractive of the maps. */
export function roomToRelax<V>({ maps }: Oracle<V>): number {
  return maps.reduce((room, { beta }) => Math.min(room, 1 - beta), 1)
}

/** The correction of a method for fixed points, which follows a forward–backward step. `toZ` applies the maps. */
export function fixedPointStep(toZ: <V>(oracle: Oracle<V>, now: Iteration<V>, k: number) => V): Part {
  return {
    name: 'the fixed-point step',
    isForward: true,
    traits: { operatorOnly: true, fixedPoints: true },
    correction: (oracle, now, k) => ({ z: toZ(oracle, now, k) }),
  }
}
