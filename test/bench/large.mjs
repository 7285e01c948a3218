// Bratu's equation against PETSc, and a storage market as its hours grow tenfold. Each of our runs has its own process.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { Session } from 'node:inspector/promises'
import { fileURLToPath } from 'node:url'
import { solve } from 'hilbert-ts'
import { bratu, storageMarket } from './large-cases.mjs'
import { openPetsc, petscSkipped } from './petsc.mjs'
import { round, time, tolerances } from './timing.mjs'

const accuracy = 1e-8
const thisFile = fileURLToPath(import.meta.url)

/** Every numeric factorisation of a sparse matrix enters WebAssembly through one of these, by fronts or by its band. */
const factorisingCall = /\bcode\.factor(Fronts|Band)\(/g

/** V8 counts the calls, so the library needs no counter. Counting slows the code, so such a run is not timed. */
async function countFactorisations(action) {
  const inspector = new Session()
  inspector.connect()
  await inspector.post('Profiler.enable')
  await inspector.post('Profiler.startPreciseCoverage', { callCount: true })
  action()
  const { result: scripts } = await inspector.post('Profiler.takePreciseCoverage')
  inspector.disconnect()
  let calls = 0
  for (const { url, functions } of scripts.filter(({ url }) => url.includes('/dist/bundle/'))) {
    const extents = functions.map(({ ranges }) => ranges[0])
    for (const { index } of readFileSync(new URL(url), 'utf8').matchAll(factorisingCall)) {
      const innermost = extents.findLast(({ startOffset, endOffset }) => startOffset <= index && index < endOffset)
      calls += innermost?.count ?? 0
    }
  }
  if (calls === 0) throw new Error(`no function that ran contains ${factorisingCall}`)
  return calls
}

const measurements = {
  bratu(side) {
    const { problem, residual } = bratu(side)
    let coldMs
    for (const tolerance of tolerances) {
      const { ms, first, value } = time(() => solve(problem, { tolerance }))
      if (value.status !== 'solved') throw new Error(value.message)
      coldMs ??= first
      if (residual(value.solution) <= accuracy) return { ms, coldMs }
    }
    throw new Error(`no tolerance gives a residual of ${accuracy}`)
  },
  market(hours) {
    const { problem, start } = storageMarket(hours)
    const began = performance.now()
    const { status } = solve(problem, { start })
    const firstSeconds = (performance.now() - began) / 1000
    // Read before the repeats, whose garbage would add to it.
    const peakMegabytes = process.resourceUsage().maxRSS / 1024
    return { status, firstSeconds, peakMegabytes, seconds: time(() => solve(problem, { start })).ms / 1000 }
  },
  marketFactorisations(hours) {
    const { problem, start } = storageMarket(hours)
    return countFactorisations(() => solve(problem, { start }))
  },
}

function inOwnProcess(measurement, size) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [thisFile, measurement, size], { encoding: 'utf8' })
  if (status !== 0) throw new Error(`${measurement} at size ${size} failed: ${stderr}`)
  return JSON.parse(stdout)
}

function compareOnBratu() {
  const fastestPetsc = openPetsc()
  if (!fastestPetsc) console.log(petscSkipped)
  const rows = {}
  for (const side of [100, 300]) {
    const { ms, coldMs } = inOwnProcess('bratu', side)
    const { residual, forPetsc } = bratu(side)
    const best = fastestPetsc?.({ ...forPetsc(), isAccurate: (x) => residual(x) <= accuracy })
    const versus = best?.name
      ? { PETSc: best.name, 'PETSc, ms': round(best.ms), 'times faster': round(best.ms / ms) }
      : best && { PETSc: 'none got there' }
    rows[`Bratu, n = ${side * side}`] = { ms: round(ms), 'first call, ms': round(coldMs), ...versus }
  }
  console.table(rows)
}

function growMarket() {
  const rows = {}
  let last
  for (const hours of [876, 8760]) {
    const now = inOwnProcess('market', hours)
    rows[`storage market, ${hours} hours`] = {
      status: now.status,
      seconds: round(now.seconds),
      'first call, s': round(now.firstSeconds),
      'peak MB': round(now.peakMegabytes),
      factorisations: inOwnProcess('marketFactorisations', hours),
      ...(last && {
        'time ratio': round(now.seconds / last.seconds),
        'first-call ratio': round(now.firstSeconds / last.firstSeconds),
        'memory ratio': round(now.peakMegabytes / last.peakMegabytes),
      }),
    }
    last = now
  }
  console.table(rows)
}

export async function run() {
  compareOnBratu()
  growMarket()
}

if (process.argv[1] === thisFile) {
  const [measurement, size] = process.argv.slice(2)
  console.log(JSON.stringify(await measurements[measurement](Number(size))))
}
