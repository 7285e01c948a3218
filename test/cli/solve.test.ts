import { describe, expect, it } from 'vitest'
import { near } from '../support/closeness.js'
import { cli } from '../support/command.js'

// Equal marginal profits under the cap: q1 − q2 = 10 and q1 + q2 = cap.
const market = `
name: Two firms
variables: [q1, q2]
where: { price: 100 - q1 - q2, cap: 50 }
players:
  - { controls: [q1], cost: 10 q1 - price * q1 }
  - { controls: [q2], cost: 20 q2 - price * q2 }
set: [nonnegative, q1 + q2 <= cap]
`
const test4 = `
space: { L2: { interval: [0, 1] } }
where: { L: 2 }
operator: max(0, x(t))
set: { ball: { radius: 1 } }
start: t^2
`
const solve = (input, ...flags) => cli(['solve', '-', ...flags], { input })
const answer = async (input, ...flags) => JSON.parse((await solve(input, '--json', ...flags)).stdout)

describe('the answer', () => {
  it("is short, and uses the file's names", async () => {
    const { status, stdout, stderr } = await cli(['solve', 'market.yaml', '--tolerance', '1e-11'], {
      files: { 'market.yaml': market },
    })
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
    expect(stdout).toMatch(
      /^Two firms\nsolved \(auto\): .*\n\n {2}q1 = 30\b.*\n {2}q2 = 20\b.*\n\n {2}cost of .* = -1200\n/,
    )
  })

  it('is one JSON object with the promised keys, and follows --where', async () => {
    const number = expect.any(Number)
    expect(await answer(market, '--where', 'cap=40')).toMatchObject({
      ...{ status: 'solved', message: expect.any(String), method: 'auto', solution: near([25, 15]) },
      ...{ iterations: number, evaluations: number, residual: number, seconds: number },
    })
  })

  it('is cut short for a long vector, and whole as CSV', async () => {
    const long = 'space: { euclidean: 500 }\noperator: x[i] - i'
    expect((await solve(long)).stdout.split('\n').length).toBeLessThan(20)
    const rows = (await solve(long, '--format', 'csv')).stdout.trim().split('\n')
    expect([rows.length, rows[0], Number(rows[500].split(',')[1])]).toEqual([
      501,
      'variable,value',
      expect.closeTo(500, 4),
    ])
  })

  it('comes with nodes and weights in L², refined until it is resolved', async () => {
    const { solution, nodes, weights, discretizationError } = await answer(
      'space: { L2: { interval: [0, 2], nodes: auto } }\noperator: x - cos(150 t)',
    )
    expect(solution).toEqual(near(nodes.map((t) => Math.cos(150 * t))))
    expect(weights.reduce((sum, w, i) => sum + w * solution[i] ** 2, 0)).toBeCloseTo(1 + Math.sin(600) / 600, 7)
    expect(discretizationError).toBeLessThan(1e-8)
  })
})

describe("the paper's Table 3", () => {
  const rule = ['--stop', 'change', '--tolerance', '1e-3']

  it.each([
    [['--step', '1/(4L+1)', '--alpha', '1/(3k+3)'], 47],
    [['--method', 'halpern-subgradient', '--step', '1/(2*2^5+1)', '--alpha', '1/(3*k+3)'], 133],
    [['--method', 'subgradient-extragradient', '--step', '1/(20+k^(1/5))'], 68],
  ])('%j takes %i iterations', async (flags, iterations) => {
    const { status, stdout } = await solve(test4, '--json', ...rule, ...flags)
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { status: 'stopped', iterations }])
  })

  it("takes defaults from the file's solver section, which flags override", async () => {
    const file = `${test4}solver: { step: 1/9, alpha: 1/(3k+3), stop: change, tolerance: 1e-3 }`
    expect((await answer(file)).iterations).toBe(47)
    expect((await answer(file, '--method', 'subgradient-extragradient', '--step', '1/5')).iterations).toBe(26)
    expect((await answer(file, '--method', 'auto', '--stop', 'residual')).status).toBe('solved')
  })
})

describe('a run that does not succeed', () => {
  it('exits with 1, the best point and advice', async () => {
    const { status, stdout, stderr } = await solve(market, '--method', 'halpern-subgradient', '--max-iterations', '5')
    expect(status).toBe(1)
    expect(stdout).toMatch(/iteration-limit[\s\S]*The best point so far:\n {2}q1 = /)
    expect(stderr).toContain('Raise the limit')
  })

  it('names the formula that is undefined', async () => {
    const { status, stderr } = await solve('variables: [a]\noperator: [log(a)]\nstart: -1', '--method', 'extragradient')
    expect(status).toBe(1)
    expect(stderr).toMatch(/a = -1[\s\S]*log/)
  })
})

it.each([
  [['solve'], /missing required argument/],
  [['slove', '-'], /Did you mean solve/],
  [['solve', 'missing.yaml'], /cannot read missing.yaml: there is no such file/],
  [['solve', '.'], /it is a folder/],
  [['solve', '-', '--tolerance', '0'], /--tolerance.*positive number/],
  [['solve', '-', '--max-iterations', '1.5'], /whole number/],
  [['solve', '-', '--method', 'constructor'], /unknown method "constructor".*extragradient/],
  [['solve', '-', '--method', 'auto', '--step', '1'], /--step is no parameter of auto/],
  [['solve', '-', '--method', 'extragradient', '--nearest'], /nearest/],
  [['solve', '-', '--step', '1/(j+1)'], /--step: .*\bj\b/],
  [['solve', '-', '--step', '0.1 - k'], /step at k = 1 must be a positive number/],
  [['solve', '-', '--where', 'cap'], /NAME=VALUE/],
  [['solve', '-', '--where', 'cpa=3'], /cpa/],
  [['solve', '-', '--plot', '--json'], /name of a file/],
  [['solve', '-', '--plot', 'a.png'], /SVG/],
  [['solve', '-', '--json', '--format', 'csv'], /cannot be used with/],
  [['reproduce', '5'], /1, 2, 3, 4/],
])('%j is refused with status 2 and a reason', async (args, reason) => {
  const { status, stdout, stderr } = await cli(args, { input: market })
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' })
  expect(stderr).toMatch(reason)
  expect(stderr).not.toMatch(/^\s+at /m)
})
