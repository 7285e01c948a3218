// Problems too large for a dense Jacobian to be cheap, or in spaces that offer no coordinates.
import * as h from 'hilbert-ts'
import { worstError } from '../judge.mjs'
import { draws } from '../random.mjs'

/** Many unknowns, each with its own unit, joined to a few others and perhaps to the mean of all. */
export function networks(seed) {
  const r = draws(seed)
  const [n, decades, crowding] = [r.pick([80, 400, 1500, 5000]), r.pick([0, 2, 6]), r.pick([0, 0, 0.5])]
  const [setName, reach] = [r.pick(['whole', 'orthant', 'capped']), r.pick([2, n])]
  const unit = () => 10 ** (decades * r.uniform(-1, 1))
  const units = r.list(n, unit)
  const y = r.list(n, () => (setName !== 'whole' && r.pick([true, false, false]) ? 0 : r.uniform(0.5, 2)))
  const links = r.list(n, (i) => [(i + r.integer(1, reach)) % n, r.uniform(-0.5, 0.5)])
  const left = (z) => {
    const mean = z.reduce((a, b) => a + b) / n
    const out = z.map((v) => 2 * v + 0.2 * v ** 3 + crowding * mean)
    for (const [i, [j, weight]] of links.entries()) {
      out[i] += weight * z[j]
      out[j] -= weight * z[i]
    }
    return out
  }
  const b = left(y).map((v, i) => v - (y[i] ? 0 : r.uniform(0.2, 2)) + (setName === 'capped' ? 1 : 0))
  const factors = units.map((u) => (setName === 'capped' ? 1 / u : unit()))
  const F = (x) => left(x.map((v, i) => v / units[i])).map((v, i) => factors[i] * (v - b[i]))
  const [H, solution] = [h.euclidean(n), y.map((v, i) => v * units[i])]
  const cap = () => h.halfSpace(H, { normal: factors, offset: y.reduce((a, v) => a + v) })
  const set = {
    whole: () => h.wholeSpace(H),
    orthant: () => h.orthant(H),
    capped: () => h.intersection(h.orthant(H), cap()),
  }[setName]()
  return {
    label: `network(${n}) ${setName}, reach ${reach}${crowding ? ', crowded' : ''}, 1e±${decades}`,
    problem: h.variationalInequality(H, F, set),
    errorOf: (x) => worstError(x, solution, units),
    // With every row full, and units that differ, only a dense Jacobian would tell them.
    mayGiveUp: crowding > 0 && decades > 0 && n > 1000,
  }
}

/** A diagonal operator on ℓ² whose smallest slopes hide a large part of the solution. */
export function spectra(seed) {
  const r = draws(seed)
  const [n, decades, size] = [r.pick([3, 10, 60, 300]), r.pick([2, 5, 8, 11]), 10 ** r.pick([-9, 0, 9])]
  const [shape, setName] = [r.pick(['even', 'one soft', 'one stiff']), r.pick(['whole', 'wide ball', 'half-space'])]
  const depth = (i) => ({ even: i / (n - 1), 'one soft': Number(i === 1), 'one stiff': Number(i > 0) })[shape]
  const slopes = r.list(n, (i) => r.uniform(1, 2) * 10 ** (-decades * depth(i)))
  const [H, solution] = [h.sequenceSpace(), r.list(n, () => size * r.uniform(0.5, 2))]
  const push = setName === 'half-space' ? size : 0
  const F = (x) => slopes.map((slope, i) => slope * ((x[i] ?? 0) - solution[i]) - (i ? 0 : push))
  const set = {
    whole: () => h.wholeSpace(H),
    'wide ball': () => h.ball(H, { radius: 10 * H.norm(solution) }),
    'half-space': () => h.halfSpace(H, { normal: [1], offset: solution[0] }),
  }[setName]()
  return {
    label: `ℓ²(${n}) ${setName}, ${shape} over ${decades} decades, size ${size}`,
    problem: h.variationalInequality(H, F, set),
    errorOf: (x) => H.distance(x, solution) / H.norm(solution),
    mayGiveUp: decades > 5,
  }
}
