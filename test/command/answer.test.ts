import { readProblem } from 'hilbert-ts/file'
import { orThrow } from 'hilbert-ts/symbolic'
import { expect, it } from 'vitest'
import { answerData } from '../../src/command/answer/answer.js'
import { answerText } from '../../src/command/answer/text.js'

const posed = orThrow(readProblem('variables: [a, b, c]\noperator: [a - 0.5, b - 1e-20, c + 2]\nset: c >= 0'))
const figures = {
  status: 'solved',
  method: 'auto',
  residual: 0,
  iterations: 1,
  evaluations: 1,
  seconds: 0,
  warnings: [],
}
const outcome = (more) => ({ posed, result: { ...figures, solution: Float64Array.of(0.5, 1e-20, 0), ...more } })

it('shows the error estimate, tiny values, F where it is a force, and the constraints', () => {
  const constraints = [{ constraint: 'c >= 0', slack: 0, multiplier: 2 }]
  expect(answerText(outcome({ errorEstimate: 2e-12, operator: Float64Array.of(1e-16, 0, 2), constraints }))).toBe(
    [
      'solved (auto): residual 0, estimated error 2.0e-12, 1 iteration, 1 evaluation, 0 s',
      '',
      '  a = 0.5',
      '  b = 1e-20',
      '  c = 0       F = 2',
      '',
      '  constraint   slack   multiplier',
      '  c >= 0       0       2',
    ].join('\n'),
  )
})

it('says what is missing', () => {
  expect(answerText(outcome({}))).toContain('no error estimate')
  expect(answerData(outcome({}))).toMatchObject({ errorEstimate: null, operator: null, constraints: [] })
})

it('cuts a long list of constraints down to those that bind, and keeps their text harmless', () => {
  const constraints = Array.from({ length: 500 }, (_, k) => ({
    constraint: `\u001b[2J${'a + '.repeat(40)}b <= 1 [${k + 1}]`,
    slack: Number(k < 499),
    multiplier: k < 499 ? 0 : Number.NaN,
  }))
  const text = answerText(outcome({ constraints }))
  expect(text).toMatch(/multiplier\n.{20,50}….{0,30}b <= 1 \[500\] +0 +unknown\n/)
  expect(text).toMatch(/… 488 more, of which 0 bind; --json lists them all$/)
  expect(text).not.toContain('\u001b')
})
