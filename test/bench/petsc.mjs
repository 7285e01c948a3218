// Runs PETSc's Newton methods for bounds through petsc.py, on one thread, each in a process that can be cut short.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { tolerances } from './timing.mjs'

export const petscSkipped = 'PETSc: skipped (needs python3-petsc4py)'

const activeSetWithSearch = '-snes_type vinewtonrsls'
// The default line search triples the steps on fine grids, and fails on the obstacle problem.
const activeSet = `${activeSetWithSearch} -snes_linesearch_type basic`
const semismooth = '-snes_type vinewtonssls'
const multigrid = '-ksp_type cg -pc_type hypre'
const direct = (kind, library = 'petsc') => `-ksp_type preonly -pc_type ${kind} -pc_factor_mat_solver_type ${library}`
const unpermuted = '-pc_factor_mat_ordering_type natural'

/** The likely winner comes first, so that the others are cut short early. */
const configurations = {
  grid: {
    'active set, CG with hypre': `${activeSet} ${multigrid}`,
    'active set, inexact CG with hypre': `${activeSet} ${multigrid} -ksp_rtol 1e-2`,
    'active set, line search, CG with hypre': `${activeSetWithSearch} ${multigrid}`,
    'active set, CHOLMOD': `${activeSet} ${direct('cholesky', 'cholmod')}`,
    'active set, LU': `${activeSet} ${direct('lu')}`,
  },
  band: {
    'semismooth, LU': `${semismooth} ${direct('lu')} ${unpermuted}`,
    'active set, LU': `${activeSet} ${direct('lu')} ${unpermuted}`,
    'active set, Cholesky': `${activeSet} ${direct('cholesky')} ${unpermuted}`,
  },
}
const onlyAbsoluteTolerance = '-snes_rtol 0 -snes_stol 0 -snes_max_it 10000 -snes_max_funcs 1000000 -snes_atol'
const longestMs = 20_000

/** Debian's petsc4py is found through PETSC_DIR, and the link that it defaults to comes only with the headers. */
function debianBuild() {
  const root = '/usr/lib/petscdir'
  const within = (folder) => readdirSync(folder).map((name) => join(folder, name))
  const builds = existsSync(root) ? within(root).flatMap(within) : []
  return builds.find((path) => path.endsWith('-real'))
}

/** Undefined where petsc4py is missing. */
export function openPetsc() {
  // Settings that pin OpenBLAS to an older processor would slow the peer.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env
  const env = { PETSC_DIR: debianBuild(), ...inherited, OPENBLAS_NUM_THREADS: '1', OMP_THREAD_LIMIT: '1' }
  const hasPetsc = (name) => spawnSync(name, ['-c', 'from petsc4py import PETSc'], { env }).status === 0
  const python = ['python3', '/usr/bin/python3'].find(hasPetsc)
  if (!python) return undefined
  const folder = mkdtempSync(join(tmpdir(), 'hilbert-bench-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  const [script, input] = [fileURLToPath(new URL('petsc.py', import.meta.url)), join(folder, 'input')]

  /** The fastest configuration whose answer `isAccurate` accepts, for F(x) = Kx + load − heat·exp(x). */
  return ({ shape, n, entries, load = 0, heat = 0, lower, upper = Infinity, isAccurate }) => {
    writeFileSync(input, Float64Array.from([n, load, heat, lower, upper].concat(entries.flat())))
    let best = { ms: Infinity }
    for (const [name, options] of Object.entries(configurations[shape])) {
      for (const tolerance of tolerances) {
        const limit = Math.min(longestMs, 100 + 1.5 * best.ms)
        const flags = `${options} ${onlyAbsoluteTolerance} ${tolerance}`.split(' ')
        const { status, stdout, stderr } = spawnSync(python, [script, input, limit, ...flags], {
          encoding: 'utf8',
          env,
          maxBuffer: 1 << 26,
        })
        // A build may lack hypre or CHOLMOD. Silence would pass a weaker configuration off as PETSc's best.
        if (status) console.log(`PETSc, ${name}: failed with ${stderr.trim().split('\n').at(-1)}`)
        const [ms, ...x] = stdout.split(' ').map(Number)
        if (x.length !== n || ms > best.ms) break
        if (!isAccurate(x)) continue
        best = { ms, name }
        break
      }
    }
    return best
  }
}
