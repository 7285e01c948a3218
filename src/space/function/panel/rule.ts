// The quadrature rule of one panel.
import type { Vector } from '../../../linalg/vector.js'

/** From the first guess below, Newton's method has every digit of a node after so many steps. */
const newtonSteps = 6
/** A point this near a node is that node. Any nearer, and the barycentric formula could overflow. */
const atNode = 1e-100

/** The Legendre polynomials of this degree and of the one before, at t. */
export function legendre(degree: number, t: number): [value: number, previous: number] {
  let [value, previous] = [1, 0]
  for (let k = 1; k <= degree; k++) [value, previous] = [((2 * k - 1) * t * value - (k - 1) * previous) / k, value]
  return [value, previous]
}

/** The nodes and weights of the Gauss–Legendre rule on [−1, 1], by Newton's method on the Legendre polynomial. */
function gaussLegendre(size: number): { nodes: Vector; weights: Vector } {
  const nodes = new Float64Array(size)
  const weights = new Float64Array(size)
  for (let i = 0; 2 * i < size; i++) {
    let t = 2 * i + 1 === size ? 0 : Math.cos((Math.PI * (i + 0.75)) / (size + 0.5))
    let slope = 1
    for (let step = 0; step < newtonSteps; step++) {
      const [value, previous] = legendre(size, t)
      slope = (size * (previous - t * value)) / ((1 - t) * (1 + t))
      t -= value / slope
    }
    nodes[i] = -t
    nodes[size - 1 - i] = t
    weights[i] = weights[size - 1 - i] = 2 / ((1 - t) * (1 + t) * slope * slope)
  }
  return { nodes, weights }
}

/** Interpolation and integration by the polynomial through a few nodes of [−1, 1]. */
export class PanelRule {
  readonly nodes: Vector
  readonly weights: Vector
  private readonly barycentric: Vector
  private readonly gauss: { nodes: Vector; weights: Vector }
  private matrix: Vector | undefined

  /** A closed rule has Chebyshev's nodes, ends included: Clenshaw–Curtis, and with two nodes the trapezoid. */
  constructor(
    size: number,
    readonly isClosed: boolean,
  ) {
    this.gauss = gaussLegendre(isClosed ? Math.ceil(size / 2) : size)
    const nodes = isClosed
      ? new Float64Array(size).map((_, i) => Math.sin((Math.PI * (2 * i - size + 1)) / (2 * size - 2)))
      : this.gauss.nodes
    this.nodes = nodes
    this.barycentric = nodes.map((t, i) => 1 / nodes.reduce((all, s, j) => (j === i ? all : all * (t - s)), 1))
    this.weights = isClosed ? this.integralsTo(1) : this.gauss.weights
  }

  /** Each Lagrange polynomial at t. */
  valuesAt(t: number): Vector {
    const { nodes, barycentric } = this
    const values = new Float64Array(nodes.length)
    let sum = 0
    for (let j = 0; j < nodes.length; j++) {
      values[j] = barycentric[j] / (t - nodes[j])
      if (Math.abs(t - nodes[j]) < atNode) return values.fill(0).fill(1, j, j + 1)
      sum += values[j]
    }
    for (let j = 0; j < nodes.length; j++) values[j] /= sum
    return values
  }

  /** The integral of each Lagrange polynomial from −1 to t. */
  integralsTo(t: number): Vector {
    const half = (t + 1) / 2
    const integrals = new Float64Array(this.nodes.length)
    this.gauss.nodes.forEach((s, k) => {
      const values = this.valuesAt(half * (s + 1) - 1)
      for (let j = 0; j < values.length; j++) integrals[j] += half * this.gauss.weights[k] * values[j]
    })
    return integrals
  }

  /** Row i is `integralsTo(nodes[i])`. */
  get integration(): Vector {
    this.matrix ??= Float64Array.from([...this.nodes].flatMap((t) => [...this.integralsTo(t)]))
    return this.matrix
  }
}

const made: Record<'open' | 'closed', PanelRule[]> = { open: [], closed: [] }

export function panelRule(size: number, isClosed: boolean): PanelRule {
  const rules = isClosed ? made.closed : made.open
  rules[size] ??= new PanelRule(size, isClosed)
  return rules[size]
}
