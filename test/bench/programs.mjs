// Sparse programs through `solve`, against Ipopt and highs. Each answer's feasibility and cost are recomputed here.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import loadHighs from 'highs'
import * as h from 'hilbert-ts'
import { highsPoint } from '../generated/peers.mjs'
import { heating, isotonic, portfolio, shipping, traffic } from '../generated/programs.mjs'
import { dot } from '../generated/random.mjs'
import { round, time, tolerances } from './timing.mjs'

const cases = {
  'heating, 30×30': () => heating(30),
  'heating, 100×100': () => heating(100),
  'traffic, 20×20': () => traffic(20),
  'traffic, 70×70': () => traffic(70),
  'portfolio, 10,000 assets': () => portfolio(10_000, 100),
  'isotonic fit, 100×100': () => isotonic(100),
  'shipping (linear), 5,000 markets': () => shipping(500, 5000),
}
/** The relative error allowed in the constraints and in the cost. */
const accuracy = 1e-7
const highsSeconds = 20

function product(entries, rows, x) {
  const out = new Array(rows).fill(0)
  for (const [i, j, value] of entries) out[i] += value * x[j]
  return out
}

const cost = ({ H, c }, x) => dot(c, x) + dot(product(H, c.length, x), x) / 2

function violation({ lower, upper, A, b, Aeq, beq }, x) {
  const excesses = [
    ...lower.map((least, j) => Math.max(least - x[j], x[j] - upper[j])),
    ...product(A, b.length, x).map((value, i) => value - b[i]),
    ...product(Aeq, beq.length, x).map((value, i) => Math.abs(value - beq[i])),
  ]
  return excesses.reduce((a, b) => Math.max(a, b), 0) / x.reduce((a, b) => Math.max(a, Math.abs(b)), 0)
}

/** The problem is posed anew each time, so only the sparse ordering is kept from one solve to the next. */
function byLibrary({ H, c, lower, upper, A, b, Aeq, beq }) {
  const n = c.length
  const matrix = h.sparseMatrix(n, n, H)
  const rows = {
    ...(b.length > 0 && { A: h.sparseMatrix(b.length, n, A), b }),
    ...(beq.length > 0 && { Aeq: h.sparseMatrix(beq.length, n, Aeq), beq }),
  }
  return time(() => {
    const space = h.euclidean(n)
    const set = h.intersection(h.box(space, { lower, upper }), h.polyhedron(space, rows))
    return h.solve(h.variationalInequality(space, h.affineOperator(space, { matrix, offset: c }), set))
  })
}

/** Undefined where Ipopt or a C compiler is missing. It is timed under the better of two barrier rules. */
function openIpopt() {
  const folder = mkdtempSync(join(tmpdir(), 'hilbert-bench-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  const [program, input] = [join(folder, 'ipopt'), join(folder, 'input')]
  const source = fileURLToPath(new URL('ipopt.c', import.meta.url))
  const includes = ['-I/usr/include/coin', '-I/usr/include/coin-or']
  if (spawnSync('cc', ['-O2', source, ...includes, '-lipopt', '-lm', '-o', program]).status !== 0) return undefined
  // Settings that pin OpenBLAS to an older processor would slow the peer.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env
  const options = {
    encoding: 'utf8',
    timeout: 60_000,
    maxBuffer: 1 << 26,
    env: { ...inherited, OPENBLAS_NUM_THREADS: '1' },
  }
  return ({ H, c, lower, upper, A, b, Aeq, beq }, isAccurate) => {
    const triangle = H.filter(([i, j]) => i >= j)
    const rows = [...A, ...Aeq.map(([i, j, value]) => [b.length + i, j, value])]
    const sizes = [c.length, b.length + beq.length, triangle.length, rows.length]
    const limits = [lower, b.map(() => -Infinity), beq, upper, b, beq]
    writeFileSync(input, Float64Array.from([sizes, c, limits, triangle, rows].flat(2)))
    const timeUnder = (rule) => {
      for (const tolerance of [1e-6, 1e-7, ...tolerances]) {
        const [ms, ...x] = spawnSync(program, [input, tolerance, rule], options).stdout.split(' ').map(Number)
        if (x.length !== c.length) break
        if (isAccurate(x)) return ms
      }
      return Infinity
    }
    return Math.min(timeUnder(0), timeUnder(1))
  }
}

function highsText({ H, c, lower, upper, A, b, Aeq, beq }) {
  const term = (value, name) => `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${name}`
  const limit = (value) => (Number.isFinite(value) ? value : value < 0 ? '-inf' : '+inf')
  const lines = (entries, sides, relation) => {
    const forms = sides.map(() => [])
    for (const [i, j, value] of entries) forms[i].push(term(value, `x${j}`))
    return forms.map((form, i) => `${form.join(' ')} ${relation} ${sides[i]}`)
  }
  const square = H.map(([i, j, value]) => term(value, i === j ? `x${i}^2` : `x${i} * x${j}`))
  return [
    'Minimize',
    `obj: ${c.map((value, j) => term(value, `x${j}`)).join(' ')}${H.length > 0 ? ` + [ ${square.join(' ')} ]/2` : ''}`,
    'Subject To',
    ...lines(A, b, '<='),
    ...lines(Aeq, beq, '='),
    'Bounds',
    ...lower.map((least, j) => `${limit(least)} <= x${j} <= ${limit(upper[j])}`),
    'End',
  ].join('\n')
}

/** The time includes reading the text, which is this package's only way in. A failure can leave it unusable. */
async function againstHighs(program, isAccurate, ours) {
  const [highs, text] = [await loadHighs(), highsText(program)]
  const run = () => highs.solve(text, { time_limit: highsSeconds })
  try {
    const began = performance.now()
    const answer = run()
    const first = performance.now() - began
    if (answer.Status !== 'Optimal') return answer.Status
    const ratio = round((first < 2000 ? time(run).ms : first) / ours)
    return isAccurate(highsPoint(answer, program.c.length)) ? ratio : `${ratio}, inaccurate`
  } catch {
    return 'fails'
  }
}

export async function run() {
  const ipopt = openIpopt()
  const table = {}
  for (const [name, make] of Object.entries(cases)) {
    const program = make()
    const { ms, first, value } = byLibrary(program)
    const least = cost(program, value.solution)
    // A peer that is feasible and cheaper passes, and shows that our answer is not the least.
    let beaten = 0
    const isAccurate = (x) => {
      if (!(violation(program, x) <= accuracy)) return false
      const excess = (cost(program, x) - least) / Math.abs(least)
      beaten = Math.max(beaten, -excess)
      return excess <= accuracy
    }
    table[name] = {
      unknowns: program.c.length,
      status: value.status,
      ms: round(ms),
      'first call': round(first),
      'times faster than Ipopt': ipopt ? round(ipopt(program, isAccurate) / ms) : 'not installed',
      'than highs': await againstHighs(program, isAccurate, ms),
      'our error': Math.max(violation(program, value.solution), beaten).toExponential(0),
    }
  }
  console.table(table)
}
