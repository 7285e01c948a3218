import { describe, expect, it } from 'vitest'
import { near } from '../support/closeness.js'
import { cli } from '../support/command.js'

const run = (input: string, command: string, ...flags: string[]) => cli([command, '-', ...flags], { input })
const json = async (input: string, command: string, ...flags: string[]) =>
  JSON.parse((await run(input, command, '--json', ...flags)).stdout)

// Each price clears its market, or is 0.
const goods = `
indices: { good: [tea, air] }
variables: ['price[good]']
where: { supply: [4, 30], a: 10 }
conditions:
  price[good]: supply[good] >= a - price[good]
set: nonnegative
report: { 'sales[good]': 'price[good] * supply[good]', total: sum(sales) }
`
const wells = 'variables: [u]\nwhere: { a: 1 }\nminimize: (u^2 - a)^2\nset: -2 <= u <= 2\nstart: 0.5'
const roots = 'variables: [a, b]\nequations: [3 = a + b, log(a) = 0]\nset: x >= 0.1\nstart: 2'
const ownSets = `
variables: [a, b]
players:
  - { controls: [a], cost: (a - 1)^2, set: a + b <= 1 }
  - { controls: [b], cost: (b - 1)^2 }
`

describe('an indexed answer with a report', () => {
  it('is labelled tables', async () => {
    const { stdout } = await run(goods, 'solve')
    expect(stdout).toMatch(/good +price +F\(price\)\n.*\n {2}tea +6\n {2}air +0 +20\n/)
    expect(stdout).toMatch(/total = 24\n\n {2}good +sales\n.*\n {2}tea +24\n {2}air +0\n/)
  })

  it('is flat in JSON and CSV', async () => {
    expect((await json(goods, 'solve')).report).toEqual({ sales: near([24, 0]), total: expect.closeTo(24, 6) })
    expect((await run(goods, 'solve', '--format', 'csv')).stdout).toMatch(
      /^variable,value,kind\nprice\[tea\],.*,variable\n.*\nsales\[tea\],.*,report\n.*\ntotal,.*,report\n$/,
    )
  })

  it('is swept by its report', async () => {
    expect((await run(goods, 'sweep', '--where', 'a=10,40', '--format', 'markdown')).stdout).toMatch(
      /a \| status \| sales\\\[tea\\\] \| sales\\\[air\\\] \| total \|\n.*\n.*\n\| +40 \| solved \| +144 \| +300 \| +444 \|/,
    )
  })
})

it('a reported function is a column beside the nodes', async () => {
  const input = 'space: { L2: { interval: [0, 1] } }\noperator: x - t\nreport: { twice: 2 x, area: integral(x) }'
  const [heading, row] = (await run(input, 'solve', '--format', 'csv')).stdout.split('\n')
  const [t, , , ...reported] = row.split(',').map(Number)
  expect([heading, reported]).toEqual(['t,x,weight,twice,area', near([2 * t, 0.5])])
  expect((await run(input, 'solve')).stdout).toMatch(/t +twice\n(.*\n)+ {2}0\.3 +0\.6\n/)
})

describe('a stationary point', () => {
  const remark = /only a stationary point/

  it('needs the flag, and follows --start', async () => {
    expect(await run(wells, 'solve')).toMatchObject({ status: 2, stderr: expect.stringContaining('--stationary') })
    expect(await json(wells, 'solve', '--stationary', '--start', '{u: -0.9}')).toMatchObject({
      solution: near([-1]),
      remarks: [expect.stringMatching(remark)],
    })
  })

  it.each([
    [['solve'], 'stdout'],
    [['solve', '--format', 'latex'], 'stderr'],
    [['sweep', '--where', 'a=1:3'], 'stdout'],
    [['sweep', '--where', 'a=1:3', '--format', 'csv'], 'stderr'],
    [['compare', '--methods', 'auto,golden-ratio'], 'stdout'],
    [['compare', '--methods', 'auto', '--format', 'csv'], 'stderr'],
  ])('is called one, once, by %j', async ([command, ...flags], stream) => {
    expect((await run(wells, command, '--stationary', ...flags))[stream].split(remark)).toHaveLength(2)
  })

  it('is not claimed of an unsolved run', async () => {
    const flags = ['--stationary', '--method', 'extragradient', '--max-iterations', '1']
    expect(await json(wells, 'solve', ...flags)).toMatchObject({ status: 'iteration-limit', remarks: [] })
  })
})

it.each([[['solve']], [['sweep', '--where', 'k=2,4']]])(
  "the file's warning is printed once by %j, and is in the JSON",
  async ([command, ...flags]) => {
    const { stdout, stderr } = await run(
      'variables: [a]\nwhere: { k: 2 }\noperator: a - 1/k a\nset: a >= 0.1\nstart: 1',
      command,
      '--json',
      ...flags,
    )
    const answer = JSON.parse(stdout)
    const { warnings } = answer.rows?.[1] ?? answer
    expect(warnings).not.toEqual([])
    expect(stderr).toBe(warnings.map((warning) => `warning: ${warning}\n`).join(''))
  },
)

describe('check and compare', () => {
  it('test equations within their set, whatever their signs, and promise nothing', async () => {
    const { ok, laws, methods } = await json(roots, 'check', '--runs', '40')
    expect(ok).toBe(true)
    expect(laws.filter(({ required }) => required)).toMatchObject([{ name: 'finite values', status: 'passed' }])
    expect(methods.filter(({ met }) => met)).toEqual([])
  })

  it("do not take a game for the one without its players' own constraints", async () => {
    const { message, methods } = await json(ownSets, 'check', '--runs', '40')
    expect([message, methods.filter(({ met }) => met)]).toEqual([expect.stringContaining('own constraints'), []])
    expect((await json(ownSets, 'compare')).rows).toMatchObject([{ label: 'auto', status: 'solved' }])
  })
})
