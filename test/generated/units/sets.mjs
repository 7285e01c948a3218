// Sets drawn together with a solution y, in natural units, and the `force` F(y) that holds it there.
// `build` gives the set in the units x = units · y, and `items` the same for a problem file.
import * as h from 'hilbert-ts'
import { dot } from '../random.mjs'

const sized = (r) => r.pick([-1, 1]) * r.uniform(0.5, 2)
const sum = (terms) => terms.join(' + ')
export const linearForm = (row) => sum(row.map((value, j) => `(${value}) * v${j}`))

function bounded(r, { n, units }, sides, bound) {
  const side = r.list(n, () => r.pick(sides))
  const y = side.map((s) => bound(s))
  const ends = (s, fallback) => y.map((v, i) => units[i] * (side[i] === s ? v : fallback(v)))
  return { y, force: side.map((s) => s * r.uniform(0.2, 2)), ends }
}

function boxed({ H, boxOf = (bounds) => h.box(H, bounds) }, bounds) {
  const finite = (list) => list.map((v) => (Number.isFinite(v) ? v : null))
  return { build: () => boxOf(bounds), items: [{ box: { lower: finite(bounds.lower), upper: finite(bounds.upper) } }] }
}

/** The partial derivatives of ⟨v, ·⟩ in natural units, as a vector of length 1. */
function covector({ H, embed, units }, v) {
  const row = units.map((u, i) => H.inner(v, embed(units.map((_, j) => (i === j ? u : 0)))))
  return row.map((value) => value / Math.hypot(...row))
}

function round(r, space) {
  const { H, n, embed, units } = space
  const y = r.list(n, () => sized(r))
  const offset = embed(r.list(n, (i) => units[i] * r.normal()))
  const center = H.subtract(embed(y.map((v, i) => v * units[i])), offset)
  const push = r.pick([0, 1, 1])
  const radius = H.norm(offset) * (push ? 1 : 3)
  return { y, force: covector(space, offset).map((v) => -push * v), center, radius }
}

/**
 * `rows` says how F's rows may be scaled: by any factors, by positive ones, or only all together. A set that `isRound`
 * is defined by the inner product, which must therefore follow the units.
 */
export const sets = {
  whole: {
    rows: 'any',
    draw: (r, { H, n }) => ({ y: r.list(n, () => sized(r)), force: r.list(n, () => 0), build: () => h.wholeSpace(H) }),
  },
  orthant: {
    rows: 'positive',
    needs: 'box',
    draw: (r, space) => {
      const { y, force } = bounded(r, space, [0, 0, 1], (side) => (side ? 0 : r.uniform(0.5, 2)))
      return { y, force, ...boxed(space, { lower: y.map(() => 0), upper: y.map(() => Infinity) }) }
    },
  },
  box: {
    rows: 'positive',
    needs: 'box',
    draw: (r, space) => {
      const { y, force, ends } = bounded(r, space, [-1, 0, 0, 1], () => sized(r))
      const gap = () => r.pick([0.3, 2, 1e3, Infinity])
      return { y, force, ...boxed(space, { lower: ends(1, (v) => v - gap()), upper: ends(-1, (v) => v + gap()) }) }
    },
  },
  polyhedron: {
    needs: 'flat',
    draw: (r, { H, n, units, unit }) => {
      const y = r.list(n, () => sized(r))
      const rows = r.list(r.integer(2, n + 2), (k) => {
        const [row, factor] = [r.list(n), unit()]
        const kind = k < n / 2 ? r.pick(['binding', 'binding', 'equation', 'slack']) : 'slack'
        const slack = kind === 'slack' ? r.uniform(0.2, 2) : 0
        const price = { binding: r.uniform(0.2, 1), equation: sized(r), slack: 0 }[kind]
        const a = row.map((v, j) => (factor * v) / units[j])
        return { row, price, a, b: factor * (dot(row, y) + slack), isEquation: kind === 'equation' }
      })
      const part = (isEquation, key) => rows.filter((c) => c.isEquation === isEquation).map((c) => c[key])
      return {
        y,
        force: y.map((_, j) => -rows.reduce((total, { row, price }) => total + price * row[j], 0)),
        build: () =>
          h.polyhedron(H, { A: part(false, 'a'), b: part(false, 'b'), Aeq: part(true, 'a'), beq: part(true, 'b') }),
        items: rows.map(({ a, b, isEquation }) => `${linearForm(a)} ${isEquation ? '==' : '<='} ${b}`),
      }
    },
  },
  simplex: {
    needs: 'numbers',
    draw: (r, { H, n, units }) => {
      const y = r.list(n, (i) => (i > 0 && r.pick([true, false]) ? 0 : r.uniform(0.5, 2)))
      const [price, total, row] = [
        sized(r),
        dot(
          y,
          y.map(() => 1),
        ),
        units.map((u) => 1 / u),
      ]
      return {
        y,
        force: y.map((v) => price + (v ? 0 : r.uniform(0.2, 2))),
        build: () =>
          units.every((u) => u === units[0])
            ? h.simplex(H, { total: total * units[0] })
            : h.intersection(h.orthant(H), h.polyhedron(H, { Aeq: [row], beq: total })),
        items: ['nonnegative', `${linearForm(row)} == ${total}`],
      }
    },
  },
  ellipsoid: {
    draw: (r, { H, n, units, unit, list, riesz }) => {
      const [y, center, axes] = [r.list(n, () => sized(r)), r.list(n), r.list(n, () => r.uniform(0.3, 3))]
      const [factor, price] = [unit(), r.pick([0, 0.3, 1])]
      const height = (z) =>
        factor *
        dot(
          axes,
          z.map((v, i) => (v - center[i]) ** 2),
        )
      const natural = (x) => list(x).map((v, i) => v / units[i])
      const level = height(y) * (price ? 1 : 2)
      const gradient = (x) => riesz(natural(x).map((v, i) => (2 * factor * axes[i] * (v - center[i])) / units[i]))
      return {
        y,
        force: y.map((v, i) => -price * axes[i] * (v - center[i])),
        build: () => h.sublevelSet(H, { value: (x) => height(natural(x)), gradient, level }),
        items: [`${sum(axes.map((a, i) => `${factor * a} * (v${i} / ${units[i]} - (${center[i]}))^2`))} <= ${level}`],
      }
    },
  },
  ball: {
    isRound: true,
    draw: (r, space) => {
      const { center, radius, ...held } = round(r, space)
      const items = [{ ball: { center: space.list(center), radius } }]
      return { ...held, build: () => h.ball(space.H, { center, radius }), items }
    },
  },
  opaque: {
    isRound: true,
    hasNoFile: true,
    draw: (r, space) => {
      const { H } = space
      const { center, radius, ...held } = round(r, space)
      const project = (x) => {
        const share = radius / H.distance(x, center)
        return share >= 1 ? x : H.combine(share, x, 1 - share, center)
      }
      return { ...held, build: () => h.convexSet(H, { project }) }
    },
  },
  cone: {
    isRound: true,
    hasNoFile: true,
    draw: (r, space) => {
      const { H, n, embed, units } = space
      const y = r.list(n, () => sized(r))
      const x = embed(y.map((v, i) => v * units[i]))
      const leaning = embed(y.map((v, i) => (v + 0.4 * r.uniform(-1, 1)) * units[i]))
      const axis = H.scale(1 / H.norm(leaning), leaning)
      const across = H.combine(1, x, -H.inner(x, axis), axis)
      const slope = H.norm(across) / H.inner(x, axis)
      const outward = H.combine(1 / H.norm(across), across, -slope, axis)
      return { y, force: covector(space, outward).map((v) => -v), build: () => h.secondOrderCone(H, { axis, slope }) }
    },
  },
  l1: {
    needs: 'numbers',
    draw: (r, { H, n }) => {
      const [y, weights] = [r.list(n, () => r.pick([0, 1, 1]) * sized(r)), r.list(n, () => r.uniform(0.3, 2))]
      const force = y.map((v, i) => -weights[i] * (v ? Math.sign(v) : r.uniform(-0.8, 0.8)))
      return { y, force, weights, build: () => h.wholeSpace(H) }
    },
  },
}
