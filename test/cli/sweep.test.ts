import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, vi } from 'vitest'
import { panelsIn } from '../report/read.js'
import { near } from '../support/closeness.js'
import { cli, executable, outcomeOf, startNode, startShell } from '../support/command.js'
import { scratchFolder } from '../support/folders.js'

const market = `
variables: [q1, q2]
where: { price: 100 - q1 - q2, cap: 50, c: 10 }
players:
  - { controls: [q1], cost: c * q1 - price * q1 }
  - { controls: [q2], cost: 20 q2 - price * q2 }
set: [nonnegative, q1 + q2 <= cap]
`
const sweep = (input: string, ...flags: string[]) => cli(['sweep', '-', ...flags], { input })
const rowsOf = async (input: string, ...flags: string[]) =>
  JSON.parse((await sweep(input, '--json', ...flags)).stdout).rows
const firsts = (rows) => rows.map(({ solution }) => solution[0])

describe('the rows', () => {
  it('are the answers of solve, each with its values', async () => {
    const rows = await rowsOf(market, '--where', 'cap=30,40', '--where', 'c=10:2:12')
    expect(rows).toMatchObject(
      [30, 40].flatMap((cap) =>
        [10, 12].map((c) => ({ where: { cap, c }, solution: near([(cap + 20 - c) / 2, (cap - 20 + c) / 2]) })),
      ),
    )
    const alone = JSON.parse((await cli(['solve', '-', '--json', '--where', 'cap=30'], { input: market })).stdout)
    expect(rows[0]).toEqual({ ...alone, seconds: expect.any(Number), where: { cap: 30, c: 10 } })
  })

  it('make a table without the parameters that are only set', async () => {
    expect(await sweep(market, '--where', 'c=10', '--where', 'cap=30,40')).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining(
        [
          'cap  status   q1   q2  cost of player 1  cost of player 2',
          '───  ──────  ───  ───  ────────────────  ────────────────',
          ' 30  solved   20   10             -1200              -500',
          ' 40  solved   25   15             -1250              -600',
        ].join('\n'),
      ),
    })
  })

  it('outlast one that is unsolved or refused, which shows no values', async () => {
    const { status, stdout, stderr } = await sweep(market, '--where', 'cap=nothing,-1,0', '--format', 'csv')
    expect(status).toBe(1)
    expect(stdout).toMatch(/^cap,status,q1,q2,.*\nnothing,refused,,,,\n-1,empty-set,,,,\n0,solved,0,0,0,0\n$/)
    expect(stderr).toMatch(/cap = nothing: .*unknown name.*cap = -1: There is no feasible point.*1 of 3 runs/s)
  })

  it('may differ in dimension', async () => {
    const input = 'where: { n: 1 }\nspace: { euclidean: n }\noperator: x - i'
    expect((await sweep(input, '--where', 'n=1:2', '--format', 'csv')).stdout).toBe(
      'n,status,x[1],x[2]\n1,solved,1,\n2,solved,1,2\n',
    )
  })

  it('show a function at the same points on every mesh', async () => {
    const input = 'where: { a: 1 }\nspace: { L2: { interval: [0, 1], nodes: auto } }\noperator: x - sin(a * t)'
    const lines = (await sweep(input, '--where', 'a=1,60', '--format', 'csv')).stdout.split('\n')
    const [heading, ...rows] = lines.slice(0, 3).map((line) => line.split(','))
    expect(rows.map((row) => Number(row[heading.indexOf('x(0.5)')]))).toEqual(near([Math.sin(0.5), Math.sin(30)]))
  })

  it('are cut short in text alone', async () => {
    const input = 'where: { a: 1 }\nspace: { euclidean: 500 }\noperator: x - a'
    expect((await sweep(input, '--where', 'a=1:2')).stdout).toContain('x has 497 more columns')
    expect((await sweep(input, '--where', 'a=1:2', '--format', 'csv')).stdout).toContain('x[500]')
  })
})

describe('a warm start', () => {
  // The stable roots are a − 1 and a + 1, and a run finds the one on its own side of a.
  const wells = 'where: { a: 0, s: 1.2 }\nvariables: [u]\noperator: (u - a)^3 - (u - a)\nstart: s'

  it('follows one branch, and can be turned off', async () => {
    expect(firsts(await rowsOf(wells, '--where', 'a=0:0.25:2')).at(-1)).toBeCloseTo(3, 6)
    expect(firsts(await rowsOf(wells, '--where', 'a=0:0.25:2', '--no-warm-start')).at(-1)).toBeCloseTo(1, 6)
  })

  it('is from the nearest value, not the last', async () => {
    expect((await rowsOf(market, '--where', 'cap=30,10,30', '--method', 'extragradient'))[2].iterations).toBe(1)
  })

  it('yields to a start that depends on the parameter', async () => {
    expect(firsts(await rowsOf(wells, '--where', 's=1.2,-1.2'))).toEqual(near([1, -1]))
  })

  it('leaves the anchor of nearest alone', async () => {
    const input = 'where: { a: 1 }\nvariables: [u]\noperator: 0\nset: u >= a\nstart: 2'
    expect(firsts(await rowsOf(input, '--where', 'a=5,1', '--nearest'))).toEqual(near([5, 2]))
  })

  it('loses no row that solve would solve', async () => {
    // F is undefined at the solution before, and a published method cannot leave such a point.
    const input = 'where: { a: 1 }\nvariables: [u]\noperator: log(u - a)\nstart: 7'
    const rows = await rowsOf(input, '--where', 'a=1,5', '--method', 'extragradient', '--step', '0.5')
    expect(firsts(rows)).toEqual(near([2, 6], 6))
  })
})

it('a warning of every run is printed once', async () => {
  const input = 'where: { a: 1 }\nspace: { L2: { interval: [0, 1], nodes: 16 } }\noperator: x - a * sign(t - 0.3)'
  const { status, stderr } = await sweep(input, '--where', 'a=1,2,4')
  expect([status, stderr.match(/^warning: /gm)]).toEqual([0, ['warning: ']])
})

it.skipIf(process.platform === 'win32')('a matrix file is read once, so it may be a pipe', async () => {
  const files = { 'p.yaml': 'where: { a: 1, A: { file: /dev/stdin } }\noperator: A * x - a' }
  const child = startShell('printf "2,0\\n0,4\\n" | hilbert-ts sweep p.yaml --where a=4,8 --json', { files })
  expect(JSON.parse((await outcomeOf(child)).stdout).rows).toMatchObject([
    { solution: near([2, 1]) },
    { solution: near([4, 2]) },
  ])
})

it.each([
  [['--where', 'cpa=1:3'], 'did you mean "cap"'],
  [['--where', 'cap=1:3', '--method', 'newton'], 'unknown method'],
  [['--where', 'cap=1:3', '--plot', 'no/folder.svg'], 'no such file or folder'],
  [[], '--where'],
])('%j is bad input', async (flags, reason) => {
  expect(await sweep(market, ...flags)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(reason),
  })
})

it('refuses more values than it can keep', async () => {
  const input = 'where: { a: 1 }\nspace: { euclidean: 10000 }\noperator: x - a'
  expect(await sweep(input, '--where', 'a=1:3000')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('limit'),
  })
})

describe('the plot', () => {
  const plotOf = async (...flags: string[]) =>
    readFileSync(join((await sweep(market, '--plot', 'p.svg', ...flags)).folder, 'p.svg'), 'utf8')
  const panels = (svg: string) => svg.match(/aria-label="frame"/g).length

  it('shares a panel among like values, and breaks its curves at a run that is not solved', async () => {
    const svg = await plotOf('--where', 'cap=10,20,-1,40', '--where', 'c=10')
    expect(panels(svg)).toBe(2)
    expect(svg).toContain('× marks a run that is not solved')
    const counts = panelsIn(svg).flatMap(({ markers }) => markers.map((points) => points.length))
    // In each panel, two curves of three points and one cross.
    expect(counts).toEqual([3, 3, 1, 3, 3, 1])
  })

  it('has a curve for each value of a second parameter, in one legend', async () => {
    const svg = await plotOf('--where', 'cap=30,40', '--where', 'c=5,15')
    expect([panels(svg), svg.match(/>c = 15</g).length]).toEqual([4, 1])
  })

  it('keeps a value that is text as text', async () => {
    expect(await plotOf('--where', 'cap=2^5,(1<2)')).toMatch(/>2\^5<.*>\(1&lt;2\)</)
  })
})

it.skipIf(process.platform === 'win32')('Ctrl-C prints the rows so far', async () => {
  // The first run starts at its solution, and the second has no end.
  const marking = `import { writeFileSync } from 'node:fs'
    import { halpernSubgradient } from 'hilbert-ts'
    const method = halpernSubgradient()
    const step = (oracle, state, k) => {
      if (state.x[0] !== 0) writeFileSync('under-way', '')
      return method.step(oracle, state, k)
    }
    export default { name: 'marking', initial: method.initial, step }`
  const folder = scratchFolder({ 'p.yaml': 'where: { a: 0 }\nvariables: [u]\noperator: u - a', 'marking.mjs': marking })
  const endless = ['--method', 'marking.mjs', '--tolerance', '1e-15', '--max-iterations', '1e15']
  const args = [executable, 'sweep', 'p.yaml', '--where', 'a=0:5', '--json', '--plot', 'p.svg', ...endless]
  const child = startNode(args, { folder })
  await vi.waitFor(() => expect(existsSync(join(folder, 'under-way'))).toBe(true), { timeout: 60_000 })
  child.kill('SIGINT')
  const { status, stdout, stderr } = await outcomeOf(child)
  expect(JSON.parse(stdout).rows.map((row) => row.status)).toEqual(['solved', 'interrupted'])
  expect([stderr, status]).toEqual(['Interrupted: 1 of 6 runs succeeded.\n', 1])
})
