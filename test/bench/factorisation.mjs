// Sparse factorisations of grid Laplacians, against CHOLMOD on one thread where it and a C compiler are installed.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { backwardError, grid } from '../generated/matrices.mjs'
import { round } from './timing.mjs'

const grids = [
  [100, 100],
  [300, 300],
  [1000, 1000],
  [20, 20, 20],
  [40, 40, 40],
]
const here = (path) => fileURLToPath(new URL(path, import.meta.url))

function processorTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** The least milliseconds of processor time for one call, as cholmod.c measures it. */
function least(action) {
  let best = Infinity
  for (let runs = 0, first = processorTime(); runs < 2 || processorTime() - first < 300; runs++) {
    const began = processorTime()
    action()
    best = Math.min(best, processorTime() - began)
  }
  return best
}

/** The factorisations are not public, so they get a bundle of their own. */
async function loadInternals(folder) {
  const contents = ['factorise', 'matrix', 'sparse/ldu', 'sparse/frontal']
    .map((name) => `export * from './${name}.js'`)
    .join('\n')
  const outfile = join(folder, 'linalg.mjs')
  await build({ stdin: { contents, resolveDir: here('../../src/linalg') }, bundle: true, format: 'esm', outfile })
  return import(pathToFileURL(outfile))
}

function openCholmod(folder) {
  const [program, input] = [join(folder, 'cholmod'), join(folder, 'input')]
  const flags = ['-O2', here('cholmod.c'), '-I/usr/include/suitesparse', '-lcholmod', '-lm', '-ldl', '-o', program]
  if (spawnSync('cc', flags).status !== 0) return undefined
  // Settings that pin OpenBLAS to an older processor would slow the peer.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...rest } = process.env
  const env = { ...rest, OPENBLAS_NUM_THREADS: '1', OMP_THREAD_LIMIT: '1' }
  return ({ rows, rowStart, columnOf, values }) => {
    const parts = [Int32Array.of(rows, values.length), rowStart, columnOf, values]
    writeFileSync(input, Buffer.concat(parts.map((part) => Buffer.from(part.slice().buffer))))
    const { status, stdout, stderr } = spawnSync(program, [input], { encoding: 'utf8', env })
    if (status !== 0) throw new Error(`CHOLMOD failed: ${stderr}`)
    const lines = stdout.split('\n')
    return { times: lines.slice(0, 3).map(Number), work: Number(lines[3]), blas: lines[4] }
  }
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), 'hilbert-bench-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  const { expectedUses, factorise, planFor, SparseLdu, sparseMatrix } = await loadInternals(folder)
  const cholmod = openCholmod(folder)
  const table = {}
  let peer
  for (const sides of grids) {
    const system = grid(sides)
    const K = sparseMatrix(system.n, system.n, system.entries)
    const [zero, x] = [new Float64Array(system.n), new Float64Array(system.n)]
    const unsymmetric = K.values.map((value, k) => value * (1 + 1e-9 * (k % 7)))
    // SparseLdu would remember the ordering from one call to the next.
    const analysis = least(() => planFor(K, expectedUses))
    const ldu = SparseLdu.of(K)
    const general = least(() => ldu.factor(zero, unsymmetric))
    const ours = [analysis, least(() => ldu.factor(zero)), least(() => ldu.solve(x.fill(1)))]
    if (!(backwardError(system, x, zero.fill(1)) < 1e-13)) throw new Error('the solution is wrong')
    ldu.release()
    peer = cholmod?.(K)
    const beside = (mine, theirs) =>
      peer ? `${round(mine)} / ${round(theirs)} = ${(mine / theirs).toFixed(2)}` : round(mine)
    table[sides.join('×')] = {
      analyse: beside(ours[0], peer?.times[0]),
      factorise: beside(ours[1], peer?.times[1]),
      solve: beside(ours[2], peer?.times[2]),
      'work, 1e9': beside(ldu.work / 1e9, peer?.work / 1e9),
      unsymmetric: round(general),
    }
  }
  console.log(peer ? `ms, ours / CHOLMOD's, with ${peer.blas}` : 'ms; CHOLMOD is not installed')
  console.table(table)

  const refined = {}
  for (const sides of [[10], [1e3], [1e5], [1e6], [3, 3], [7, 7], [100, 100]]) {
    const { n, entries } = grid(sides, 0.3)
    const [K, x, repeats] = [sparseMatrix(n, n, entries), new Float64Array(n), Math.ceil(1e4 / n)]
    const ms = least(() => {
      for (let k = 0; k < repeats; k++) {
        const factors = factorise(K)
        factors.solve(x.fill(1))
        factors.release()
      }
    })
    refined[`grid ${sides.join('×')}`] = { ms: round(ms / repeats) }
  }
  console.log('an unsymmetric matrix of a known pattern: factors with pivoting, and one refined solution')
  console.table(refined)
}
