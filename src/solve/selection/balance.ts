// The ε at which εG is as strong as F. Strengths are compared as work, force times distance, which has the same unit in
// every row whatever the units of the unknowns.

import { sizeOf } from '../../space/hilbert-space.js'
import type { Pull } from '../auto/path/pull.js'
import type { Task } from '../auto/task.js'
import { probeShare, scatteredLike } from '../linearise/probes.js'
import { nudged } from '../linearise/step-limits.js'
import { innerTerms } from '../linearise/terms.js'

/** 0 if F shows no strength at x, nor on the way down G. An ε that is too large only costs stages, so the largest counts. */
export function balanceAt<V>({ oracle, F }: Task<V>, { G }: Pull<V>, x: V): number {
  const { space: H, project, force } = oracle
  const [Fx, Gx] = [F(x), G(x)]
  const ofPenalty = force(x, H.zero)
  /** y is this share of a move as large as the unknowns away. */
  const ratioOver = (y: V, share: number): number => {
    const move = H.subtract(y, x)
    const work = (here: V, there: V): number =>
      innerTerms(H, here, move) + innerTerms(H, H.subtract(there, here), move) / share
    const ratio = (work(Fx, F(y)) + ofPenalty * H.norm(move)) / work(Gx, G(y))
    return ratio < Infinity ? ratio : 0
  }
  // A scattered move is all slopes to a G that takes derivatives, so a smooth one is tried too.
  const near = [x, scatteredLike(H, x) ?? x].flatMap((way) =>
    [probeShare, -probeShare].map((share) => ratioOver(project(H.combine(1, x, share, way)), probeShare)),
  )
  if (near.some((ratio) => ratio > 0)) return Math.max(...near)
  const [size, strength] = [sizeOf(H, x), H.norm(Gx)]
  if (!(strength > 0 && strength < Infinity)) return ratioOver(nudged(oracle, x, size), 1)
  // One step of length 1/L down G, or as long as the point where G has no slope.
  const probe = project(H.combine(1, x, -size / strength, Gx))
  const step = H.distance(probe, x) / H.distance(G(probe), Gx)
  return ratioOver(step < Infinity ? project(H.combine(1, x, -step, Gx)) : probe, 1)
}
