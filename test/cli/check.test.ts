import { describe, expect, test } from 'vitest'
import { cli } from '../support/command.js'
import { root } from '../support/folders.js'

const run = (input: string, ...flags: string[]) => cli(['check', '-', '--runs', '60', ...flags], { input })

async function data(source: string, ...flags: string[]) {
  const { status, stdout } = await run(source, '--json', ...flags)
  const report = JSON.parse(stdout)
  expect(report.ok).toBe(status === 0)
  const unmet = report.methods.filter(({ met }) => !met).map(({ method }) => method)
  const faults = report.laws.filter((law) => law.required && law.status !== 'passed').map(({ name }) => name)
  return { status, unmet, faults, ...report }
}

const saddle = 'variables: [price, demand]\nwhere: { c: -1 }\noperator: [price - 1, c * demand]\n'
const cournot = `
variables: [q1, q2]
where: { price: 100 - q1 - q2 }
players:
  - { controls: [q1], cost: 10 q1 - price * q1 }
  - { controls: [q2], cost: 20 q2 - price * q2 }
set: [nonnegative, q1 + q2 <= 50]`

test('it passes a problem that is pseudomonotone only, and fails one that is not', async () => {
  const passing = await cli(['check', `${root}/docs/examples/average-cost.yaml`])
  expect(passing.status, passing.stderr).toBe(0)
  expect(passing.stdout).toContain('is pseudomonotone, but not monotone')
  expect(passing.stdout).toMatch(/golden-ratio +not met +needs monotonicity/)
  expect(passing.stdout).toContain('evidence, not proof')
  const failing = await cli(['check', '-', '--seed', '7', '--runs', '40'], { input: saddle })
  expect(failing.status).toBe(1)
  expect(failing.stdout).toContain('seed 7')
})

test('the counterexample, as printed under the variables of the file, is one', async () => {
  const { status, stdout } = await run(saddle)
  const [[a, b], [c, d]] = [...stdout.matchAll(/[xy]: price = (\S+), demand = (\S+)/g)].map((m) => [+m[1], +m[2]])
  expect(status).toBe(1)
  expect((a - 1) * (c - a) - b * (d - b)).toBeGreaterThanOrEqual(0)
  expect((c - 1) * (a - c) - d * (b - d)).toBeGreaterThan(0)
})

test('--where changes the problem, and L and β are those of the matrix', async () => {
  const report = await data(saddle, '--where', 'c=4')
  expect(report).toMatchObject({ status: 0, monotonicity: 'strongly-monotone', unmet: [] })
  expect(report.lipschitz).toBeCloseTo(4, 5)
  expect(report.modulus).toBeCloseTo(1, 5)
  expect(report.methods.find(({ method }) => method === 'extragradient').stepBelow).toBeCloseTo(0.25, 5)
})

test('a game is judged by its marginal costs, and each method by what it uses', async () => {
  const report = await data(cournot)
  expect(report).toMatchObject({
    status: 0,
    monotonicity: 'strongly-monotone',
    bifunction: { monotonicity: 'neither' },
  })
  expect(report.lipschitz).toBeCloseTo(3, 5)
  expect(report.unmet).toContain('halpern-subgradient')
  expect(report.unmet).not.toContain('auto')
})

describe.each([
  [
    'pseudomonotone',
    'space: { L2: { interval: [0, 1], nodes: 16 } }\noperator: exp(-norm(x)^2) * (x - 3 t)\nset: { ball: { radius: 1 } }',
  ],
  ['monotone', 'variables: [a, b]\noperator: [b, -a]\nset: a^4 + b^4 <= 4'],
  ['monotone', 'variables: [a, b]\nminimize: abs(a - 1) + max(a, 2 b) + b^2'],
  [
    'pseudomonotone',
    'space: { euclidean: 2 }\nbifunction: (sum(y^2) - sum(x^2)) * (2 + sin(x[1]))\nset: { ball: { radius: 4 } }',
  ],
  [
    'strongly-monotone',
    'variables: [a, b]\noperator: [a + exp(a) / (exp(a) + exp(b)), b + exp(b) / (exp(a) + exp(b))]',
  ],
  ['strongly-monotone', 'variables: [a, b]\noperator: [log(a), log(b)]\nset: { simplex: { total: 1 } }\nstart: 0.5'],
  ['unknown', 'variables: [a]\noperator: [-a]\nset: a == 1'],
])('a problem that is %s', (monotonicity, source) => {
  test(`passes: ${source.split('\n')[1]}`, async () => {
    expect(await data(source)).toMatchObject({ status: 0, monotonicity })
  })
})

test.each([
  [
    'pseudomonotonicity',
    'space: { euclidean: 50 }\noperator: "i == 37 ? -0.01 x[i] : x[i]"\nset: { box: { lower: -1, upper: 1 } }',
  ],
  ['pseudomonotonicity', 'space: { L2: { interval: [0, 1], nodes: 16 } }\noperator: x - 1.1 integral(x(s), s) - t'],
  ['finite values', 'variables: [a]\noperator: [log(a)]\nstart: 2'],
  ['demicontractivity', 'variables: [a]\nfixedPoints: [{ map: [3 - 2 a], demicontractive: 0.1 }]'],
  ['demicontractivity', 'variables: [a]\nfixedPoints: [{ map: [a + 1] }]'],
])('%s fails for %j', async (name, source) => {
  const report = await data(source)
  expect(report).toMatchObject({ status: 1, faults: [name] })
  expect(report.unmet).toHaveLength(report.methods.length)
})

test('a long counterexample shows the entries that matter', async () => {
  const { stdout } = await run('space: { euclidean: 50 }\noperator: "i == 37 ? -0.01 x[i] : x[i]"')
  expect(stdout).toMatch(/x\[37\] = \S+, and 0 elsewhere/)
})

test('it says where F is undefined, and that a set is empty', async () => {
  expect((await run('variables: [a]\noperator: [log(a)]\nstart: 2')).stdout).toMatch(/Counterexample to finite.*log/s)
  const empty = await run('variables: [a, b]\noperator: [a, b]\nset: [a + b <= 1, a >= 1, b >= 1]')
  expect(empty).toMatchObject({ status: 1, stderr: expect.stringContaining('empty') })
})

test('CSV is the table alone, and the counterexample goes to standard error', async () => {
  const { stdout, stderr } = await run(saddle, '--format', 'csv')
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(',').length),
  ).toEqual(new Array(8).fill(6))
  expect(stderr).toContain('Counterexample to pseudomonotonicity')
})

test('each method is held to its own assumption and its own bound on the step', async () => {
  const bounds = async (source: string) =>
    Object.fromEntries(
      (await data(source)).methods.map(({ method, reason, stepBelow }) => [method, reason ?? stepBelow]),
    )
  const [gradient, rotation] = [
    await bounds(saddle.replace('-1 }', '4 }')),
    await bounds('variables: [a, b]\noperator: [b, -a]'),
  ]
  const expected = { 'forward-backward': 2, fista: 1, popov: 1 / 2, 'reflected-gradient': Math.SQRT2 - 1 }
  for (const [method, bound] of Object.entries(expected)) expect(gradient[method]).toBeCloseTo(bound / 4, 4)
  expect(rotation['forward-backward']).toContain('needs cocoercivity')
  expect(rotation.fista).toContain('needs')
  expect(rotation['anchored-extragradient']).toBeCloseTo(1 / 8, 4)
})

test('a quasimonotone operator is named so, and meets the assumptions of no method', async () => {
  const source = 'variables: [a]\noperator: ["(a - 0.3)^2"]\nset: -1 <= a <= 1'
  const report = await data(source)
  expect(report).toMatchObject({
    status: 1,
    monotonicity: 'neither',
    quasimonotone: true,
    faults: ['pseudomonotonicity'],
  })
  expect(report.unmet).toHaveLength(report.methods.length)
  expect((await run(source)).stdout).toMatch(/is quasimonotone, but not pseudomonotone.*x: a = 0.3\n/s)
})

test('forward–backward is bounded by the constant of cocoercivity, also where F is not strongly monotone', async () => {
  // On the first two unknowns ⟨Fx, x⟩ = ‖x‖² and ‖Fx‖² = 5‖x‖².
  const { stdout } = await run('variables: [a, b, c]\noperator: [a + 2 b, b - 2 a, 0]')
  expect(stdout).toMatch(/is monotone\. .* It is cocoercive, with the constant ≈\s0\.2\./)
  expect(stdout).toMatch(/forward-backward +met +a fixed step must be below about 0.4\n/)
})

test.each([
  ['[a - 1, 2 b]', 'strongly-monotone', []],
  ['[b, -a]', 'monotone', ['strong monotonicity']],
])('the upper level %s is %s', async (G, monotonicity, faults) => {
  const report = await data(`variables: [a, b]\noperator: [a + b, a + b]\nselect: { operator: ${G} }`, '--runs', '20')
  expect(report).toMatchObject({ monotonicity: 'monotone', selection: { monotonicity }, faults })
})
