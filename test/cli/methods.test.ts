import { pipe } from 'fp-ts/lib/function.js'
import * as h from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { orThrow } from 'hilbert-ts/symbolic'
import { describe, expect, test } from 'vitest'
import { loadMethod } from '../../src/cli/input/module.js'
import { openProblemFile } from '../../src/cli/input/problem.js'
import { entrantsOf } from '../../src/command/compare/entrants.js'
import { methodOf } from '../../src/command/settings/method.js'
import { spawnCli } from '../support/command.js'
import { scratchFolder } from '../support/folders.js'

const input = 'variables: [a, b]\nwhere: { c: 0.2 }\noperator: [2 a + b - 3, -a + b + 1]\nset: nonnegative\nstart: 5\n'
const read = (more = '') => orThrow(readProblem(input + more))
const { problem, start } = read()
const fifth = (method, previous?) => h.solve(problem, { method, start, previous, iterations: 5 }).solution

describe('flags and the solver section', () => {
  test.each([
    [
      { inertia: 'damped', theta: 'c', epsilon: '1/(k+1)^2', stepRule: 'adaptive', firstStep: '1', mu: '0.3' },
      pipe(
        h.tseng(),
        h.withDampedInertia({ theta: 0.2, epsilon: (k) => 1 / (k + 1) ** 2 }),
        h.withAdaptiveStep({ firstStep: 1, mu: 0.3 }),
      ),
    ],
    [
      { stepRule: 'armijo', shrink: '0.3', outer: 'viscosity', contraction: '0.5', alpha: '1/(k+3)' },
      pipe(h.tseng(), h.withArmijoStep({ shrink: 0.3 }), h.withViscosity({ h: 0.5, alpha: (k) => 1 / (k + 3) })),
    ],
    [
      { step: '0.1', inertia: 'alternated', theta: '0.3', outer: 'mann', beta: '1/(k+4)' },
      pipe(h.tseng({ step: 0.1 }), h.withAlternatedInertia({ theta: 0.3 }), h.withMann({ beta: (k) => 1 / (k + 4) })),
    ],
  ])('make the method that the library does: %j', async (flags, expected) => {
    const given = { method: 'tseng', ...flags }
    expect(fifth(await methodOf(given, read()))).toEqual(fifth(expected))
    expect(fifth(await methodOf({}, read(`solver: ${JSON.stringify(given)}`)))).toEqual(fifth(expected))
  })

  test.each([
    [{}, 'tseng + damped inertia + Armijo step'],
    [{ inertia: 'none' }, 'tseng + Armijo step'],
    [{ inertia: 'constant', theta: '0.1', stepRule: 'adaptive' }, 'tseng + inertia + adaptive step'],
    [{ method: 'extragradient', step: '0.1' }, 'extragradient + damped inertia'],
    [{ method: 'popov' }, 'popov'],
  ])("the file's parts yield to %j", async (flags, name) => {
    const loaded = read('solver: { method: tseng, inertia: damped, epsilon: 1, stepRule: armijo }')
    expect((await methodOf(flags, loaded)).name).toBe(name)
  })

  test.each([
    [{ inertia: 'damped' }, '--inertia does not go with auto'],
    [{ method: 'tseng', theta: '0.1' }, '--theta is no parameter of tseng; it goes with --inertia constant'],
    [{ method: 'tseng', inertia: 'constant' }, 'as in --theta 0.1'],
    [{ method: 'tseng', stepRule: 'armijo', step: '1' }, '--step does not go with a step rule'],
    [{ method: 'tseng', stepRule: 'armijo', mu: '1/(k+2)' }, '--mu must be a constant'],
    [{ method: 'popov', outer: 'mann' }, 'popov builds on its own earlier points'],
  ])('%j is refused', async (flags, message) => {
    await expect(methodOf(flags, read())).rejects.toThrow(message)
  })

  test('a file cannot name a module', async () => {
    expect(() => read('solver: { method: ./mine.mjs }')).toThrow(/solver.*method/s)
    await expect(methodOf({}, { ...read(), solver: { method: './mine.mjs' } }, loadMethod)).rejects.toThrow(
      'unknown method',
    )
  })
})

test('--previous is read as a start is, on every mesh, and is blamed by name', async () => {
  const source = 'space: { L2: { interval: [0, 1], nodes: auto } }\noperator: x - t'
  const readWith = await openProblemFile(`${scratchFolder({ 'p.yaml': source })}/p.yaml`)
  const mesh = h.L2({ interval: [0, 1], nodes: 5 })
  const posed = readWith({ start: '1', previous: '2 t' }).functions.on(mesh)
  expect([posed.start, posed.previous]).toEqual([mesh.vector(1), mesh.sample((t) => 2 * t)])
  expect(() => readWith({ previous: 'unheard' })).toThrow(/^--previous: .*unheard/s)
})

describe('the entrants of compare', () => {
  const labels = async (flags, loaded = read()) =>
    (await entrantsOf(flags, loaded, loadMethod)).map(({ label }) => label)

  test('each get the parts and the parameters that they can take', async () => {
    const lists = { inertia: ['none', 'constant'], theta: ['0.1', '0.2'], stepRule: ['bifunction'] }
    expect(await labels({ methods: ['auto', 'tseng', 'popov', 'extragradient'], ...lists })).toEqual([
      'auto',
      'tseng',
      'tseng, inertia = constant, theta = 0.1',
      'tseng, inertia = constant, theta = 0.2',
      'popov',
      'extragradient, stepRule = bifunction',
      'extragradient, inertia = constant, stepRule = bifunction, theta = 0.1',
      'extragradient, inertia = constant, stepRule = bifunction, theta = 0.2',
    ])
    await expect(labels({ methods: ['popov'], inertia: ['damped'] })).rejects.toThrow('takes no inertia')
    await expect(labels({ methods: ['tseng'], mu: ['0.5'] })).rejects.toThrow('--mu is no parameter of tseng')
  })

  test('are under `all` every method that fits, once its parts are added', async () => {
    const mapped = read('fixedPoints: [{ map: [a, b] }]')
    const all = { methods: ['all'] }
    expect(await labels(all, mapped)).toEqual([
      'auto',
      'halpern-subgradient',
      'extragradient-viscosity',
      'mann',
      'halpern',
    ])
    expect(await labels({ ...all, nearest: true })).not.toContain('tseng')
    expect(await labels({ ...all, nearest: true, outer: ['halpern'] })).toContain('tseng, outer = halpern')
  })
})

describe('--method PATH', () => {
  const gradient = '{ initial: ({ start }) => ({ x: start }), step: ({ prox }, { x }) => ({ x: prox(x, x, step).y }) }'
  const pathOf = (name, text) => `${scratchFolder({ [name]: text })}/${name}`

  test('takes the only export, names it after its file, and adds parts to it', async () => {
    const method = pathOf('plain.mjs', `const step = 0.1\nexport const mine = ${gradient}`)
    const made = await methodOf({ method, inertia: 'damped' }, read(), loadMethod)
    expect(made.name).toBe('plain + damped inertia')
    expect(fifth(made)).toEqual(fifth(pipe(h.forwardBackward({ step: 0.1 }), h.withDampedInertia())))
    await expect(methodOf({ method, step: '1' }, read(), loadMethod)).rejects.toThrow('--step is no parameter of')
  })

  test.each([
    ['export const a = 1, b = 2', 'it exports a, b; make the method its default export'],
    ['export default 3', 'its export is no method'],
    ['export default () => ({})', 'what its function returns is no method'],
    ['export default () => { throw new Error("no step") }', 'its function threw Error: no step'],
    ['throw new Error("broken")', 'Error: broken'],
  ])('refuses %s', async (text, reason) => {
    const method = pathOf('bad.mjs', text)
    await expect(methodOf({ method }, read(), loadMethod)).rejects.toThrow(`--method: cannot use ${method}: ${reason}`)
  })

  test('refuses a path that is no file', async () => {
    const folder = scratchFolder()
    await expect(methodOf({ method: `${folder}/none.mjs` }, read(), loadMethod)).rejects.toThrow(
      'there is no such file',
    )
    await expect(methodOf({ method: folder }, read(), loadMethod)).rejects.toThrow('it is a folder')
  })

  test('lends its own packages to a module that has none, and passes a maker its parameters', async () => {
    const files = {
      'mine.mjs': `import { pipe } from 'fp-ts/lib/function.js'
        import { tseng, withInertia } from 'hilbert-ts'
        export default ({ step }) => pipe(tseng({ step }), withInertia({ theta: 0.3 }))`,
    }
    const flags = ['--method', 'mine.mjs', '--step', 'c/2', '--previous', '[4, 7]', '--iterations', '5', '--json']
    const { stdout, stderr } = await spawnCli(['solve', '-', ...flags], { input, files })
    const expected = fifth(pipe(h.tseng({ step: 0.1 }), h.withInertia({ theta: 0.3 })), [4, 7])
    expect(JSON.parse(stdout), stderr).toMatchObject({ method: 'tseng + inertia', solution: [...expected] })
  })
})
