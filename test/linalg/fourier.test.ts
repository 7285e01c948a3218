import { expect, it } from 'vitest'
import { fourierTransform } from '../../src/linalg/fourier.js'
import { normals } from '../support/noise.js'

const { sin, cos, PI } = Math

it.each([2, 6, 16, 22])('transforms %i numbers as the sum says', (n) => {
  const [re, im] = [0, 1].map((seed) => normals(n, seed))
  const [a, b] = [re.slice(), im.slice()]
  fourierTransform(n)(re, im)
  for (let k = 0; k < n; k++) {
    const turn = (j) => (2 * PI * j * k) / n
    expect(re[k]).toBeCloseTo(
      a.reduce((sum, v, j) => sum + v * cos(turn(j)) + b[j] * sin(turn(j)), 0),
      12,
    )
    expect(im[k]).toBeCloseTo(
      a.reduce((sum, v, j) => sum - v * sin(turn(j)) + b[j] * cos(turn(j)), 0),
      12,
    )
  }
})
