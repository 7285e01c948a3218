import { once } from 'node:events'
import { existsSync, linkSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { describe, expect, it, vi } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { cli, executable, outcomeOf, spawnCli, startNode } from '../support/command.js'
import { scratchFolder, textIn } from '../support/folders.js'

const files = {
  'p.yaml': 'operator: { matrix: { file: m.csv }, offset: [-3, -1] }',
  'm.csv': '1,1\n-1,1\n',
  'old.csv': 'kept',
}

describe('output files', () => {
  it('hold a row for each iteration and a plot, in place of what was there', async () => {
    const flags = ['--json', '--method', 'extragradient', '--trace', 'old.csv', '--plot', 'plot.svg']
    const { stdout, folder } = await cli(['solve', 'p.yaml', ...flags], { files })
    const { iterations, residual } = JSON.parse(stdout)
    const [heading, ...rows] = textIn(folder, 'old.csv').trim().split('\n')
    expect(heading).toBe('iteration,change,residual,evaluations,seconds')
    expect(rows.map((row) => Number(row.split(',')[0]))).toEqual(Array.from({ length: iterations }, (_, k) => k + 1))
    expect(Number(rows.at(-1).split(',')[2]) / residual).toBeCloseTo(1, 1)
    expect(textIn(folder, 'plot.svg')).toMatch(/^<svg.*>residual</)
  })

  it('show the solution too in L²', async () => {
    const input = 'space: { L2: { interval: [0, 1] } }\noperator: x - t'
    expect(textIn((await cli(['solve', '-', '--plot', 'x.svg'], { input })).folder, 'x.svg')).toMatch(
      />residual<.*>x\(t\)</,
    )
  })

  it.each([
    [['--trace', 'p.yaml'], 'it is the problem file'],
    [['--trace', 'link'], 'it is the problem file'],
    [['--trace', 'm.csv'], 'it is a matrix file'],
    [['--plot', 'new.svg', '--trace', './new.svg'], 'it is the file of --plot'],
    [['--plot', 'new.svg', '--trace', 'no/folder.csv'], 'no such file or folder'],
    [['--trace', 'old.csv', '--method', 'extragradient', '--nearest'], 'nearest'],
  ])('%j is refused before the run, and nothing is touched', async (flags, reason) => {
    const folder = scratchFolder(files)
    linkSync(join(folder, 'p.yaml'), join(folder, 'link'))
    expect(await cli(['solve', 'p.yaml', ...flags], { folder })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(reason),
    })
    expect(Object.fromEntries(readdirSync(folder).map((name) => [name, textIn(folder, name)]))).toEqual({
      ...files,
      link: files['p.yaml'],
    })
  })

  it.runIf(existsSync('/dev/full'))('do not cost the answer when the disk is full', async () => {
    const { status, stdout, stderr } = await cli(['solve', 'p.yaml', '--json', '--trace', '/dev/full'], { files })
    expect([status, JSON.parse(stdout).status, stderr]).toEqual([
      2,
      'solved',
      expect.stringContaining('the disk is full'),
    ])
  })
})

it('a matrix file is found beside the problem file, from any folder', async () => {
  const { solution } = JSON.parse((await cli(['solve', join(scratchFolder(files), 'p.yaml'), '--json'])).stdout)
  expect(solution).toEqual([expect.closeTo(1, 6), expect.closeTo(2, 6)])
})

it.skipIf(process.platform === 'win32')('Ctrl-C prints the best point so far, and completes the trace', async () => {
  const folder = scratchFolder(files)
  const endless = ['--method', 'halpern-subgradient', '--tolerance', '1e-15', '--max-iterations', '1e15']
  const child = startNode([executable, 'solve', 'p.yaml', '--json', '--trace', 't.csv', ...endless], { folder })
  await vi.waitFor(() => expect(statSync(join(folder, 't.csv')).size).toBeGreaterThan(0), { timeout: 60_000 })
  child.kill('SIGINT')
  const { status, stdout } = await outcomeOf(child)
  const answer = JSON.parse(stdout)
  expect(answer).toMatchObject({ status: 'interrupted', solution: [expect.closeTo(1, 1), expect.closeTo(2, 1)] })
  expect(status).toBe(1)
  expect(textIn(folder, 't.csv').trim().split('\n')).toHaveLength(answer.iterations + 1)
})

it('a closed pipe is no error', async () => {
  const child = startNode([executable, 'reproduce', '4'])
  child.stdout.destroy()
  expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]])
})

it('tells its version and its usage', async () => {
  expect(await spawnCli(['--version'])).toMatchObject({ status: 0, stdout: `${manifest.version}\n` })
  expect(await cli(['solve', '--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('golden-ratio') })
  expect(await spawnCli([])).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage') })
})
