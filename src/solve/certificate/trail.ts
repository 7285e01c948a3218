import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'

/**
 * The last few places at which a run's residual fell a thousandfold while it was still travelling. A run that converges
 * leaves few of them. One that follows a fading force leaves many, until rounding hides the force and makes the point look
 * like a solution.
 */
export class Trail<V> {
  private marks: V[] = []
  private last: V | undefined
  private force = Infinity

  constructor(private readonly oracle: OpenProblem<V>) {}

  /** `force` is the residual at x, in the units of F. */
  note(x: V, force: number): void {
    const { space: H, work } = this.oracle
    if (!(force < 1e-3 * this.force)) return
    this.force = force
    if (this.last !== undefined && H.distance(x, this.last) < 0.02 * sizeOf(H, x)) return
    const isFirst = this.last === undefined
    this.last = work.detach(x)
    if (!isFirst) this.marks = [...this.marks.slice(-2), this.last]
  }

  /** Whether the force along the last stretch had died out long before x, and nothing beyond x pushes back. */
  fadedBefore(x: V, step: number): boolean {
    const { space: H, project, operator, maps, problem } = this.oracle
    if (this.marks.length < 2 || problem.penalty) return false
    const stretch = H.subtract(x, this.marks[0])
    const length = H.norm(stretch)
    const at = (share: number): V => project(H.combine(1, x, share, stretch))
    const pushBack = (share: number): number => {
      const y = at(share)
      return maps.reduce(
        (sum, { map }) => sum + H.inner(H.subtract(y, map(y)), stretch),
        Math.min(step, 1e200) * H.inner(operator(y), stretch),
      )
    }
    if (length < 0.05 * sizeOf(H, x) || H.distance(at(1), x) < length / 2) return false
    if (!(Math.abs(pushBack(-0.5)) < -0.02 * pushBack(-1))) return false
    const [near, middle, far] = [0.001, 0.01, 0.1].map(pushBack)
    return !(near > 0 && middle > 2 * near && far > middle) && !landsSmoothly(pushBack)
  }
}

/**
 * Whether the force reaches 0 through values far below rounding, as max(0, x)⁴ does at the edge of its solutions. One that
 * is lost to cancellation drops to 0 from about 1e-16 of its size, and one that underflows from near 1e-320.
 */
function landsSmoothly(force: (share: number) => number): boolean {
  if (force(0.1) !== 0) return false
  const first = force(-1)
  let [live, dead, last] = [-1, 0.1, first]
  for (let round = 0; round < 50; round++) {
    const middle = (live + dead) / 2
    const found = force(middle)
    if (found === 0) dead = middle
    else [live, last] = [middle, found]
  }
  return last / first < 1e-20 && last / first > 1e-250
}
