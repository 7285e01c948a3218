// Spaces whose elements are lists of n numbers. Each is made from its units, so that a ball can keep its shape.
import * as h from 'hilbert-ts'

const inCoordinates = (H) => ({ H, embed: (c) => Float64Array.from(c), list: (x) => [...x], riesz: H.riesz })
const plain = (H, embed, list) => ({ H, embed, list, riesz: embed })
const [first, rest] = [(c) => Float64Array.from(c.slice(0, 2)), (c) => Float64Array.from(c.slice(2))]

/** ℝ² × B. `join` and `split` go between the parts and an element. */
function pair(H, B, join, split) {
  return {
    H,
    embed: (c) => join(first(c), rest(c)),
    list: (x) => split(x).flatMap((part) => [...part]),
    riesz: (c) => join(first(c), B.riesz(rest(c))),
    boxOf: ({ lower, upper }) =>
      h.productSet(
        H,
        join(
          h.box(split(H.parts)[0], { lower: first(lower), upper: first(upper) }),
          h.box(B, { lower: rest(lower), upper: rest(upper) }),
        ),
      ),
  }
}

const ownSpace = (n) =>
  h.hilbertSpace({
    zero: new Map(Array.from({ length: n }, (_, i) => [i, 0])),
    add: (x, y) => new Map([...x].map(([i, v]) => [i, v + y.get(i)])),
    scale: (c, x) => new Map([...x].map(([i, v]) => [i, c * v])),
    inner: (x, y) => [...x].reduce((sum, [i, v]) => sum + v * y.get(i), 0),
  })

/**
 * The first `separate(n)` unknowns have units of their own and are judged one by one; the others share a unit and are
 * judged in norm. `isFlat` spaces take boxes, polyhedra and matrices.
 */
export const spaces = {
  euclidean: { separate: (n) => n, isFlat: true, make: (n) => inCoordinates(h.euclidean(n)) },
  weighted: {
    separate: (n) => n,
    isFlat: true,
    followsUnits: true,
    make: (n, units) => inCoordinates(h.euclidean(n, { weights: units.map((u) => u ** -2) })),
  },
  L2: { separate: () => 0, isFlat: true, make: (n) => inCoordinates(h.L2({ interval: [0, 2], nodes: n })) },
  H10: { separate: () => 0, isFlat: true, make: (n) => inCoordinates(h.H10({ interval: [0, 1], nodes: n })) },
  struct: {
    separate: (n) => n,
    isProduct: true,
    make: (n) => {
      const B = h.euclidean(n - 2)
      return pair(
        h.structSpace({ a: h.euclidean(2), b: B }),
        B,
        (a, b) => ({ a, b }),
        ({ a, b }) => [a, b],
      )
    },
  },
  tuple: {
    separate: () => 2,
    isProduct: true,
    make: (n) => {
      const B = h.L2({ interval: [0, 1], nodes: n - 2 })
      return pair(
        h.tupleSpace(h.euclidean(2), B),
        B,
        (a, b) => [a, b],
        (x) => x,
      )
    },
  },
  transported: {
    separate: () => 0,
    make: (n) => {
      const [embed, list] = [(c) => ({ entries: [...c] }), (x) => x.entries]
      return plain(
        h.transportedSpace(h.euclidean(n), { to: (x) => Float64Array.from(list(x)), from: embed }),
        embed,
        list,
      )
    },
  },
  own: {
    separate: () => 0,
    make: (n) =>
      plain(
        ownSpace(n),
        (c) => new Map(c.entries()),
        (x) => [...x.values()],
      ),
  },
  sequences: {
    separate: () => 0,
    make: (n) =>
      plain(
        h.sequenceSpace(),
        (c) => [...c],
        (x) => Array.from({ length: n }, (_, i) => x[i] ?? 0),
      ),
  },
}
