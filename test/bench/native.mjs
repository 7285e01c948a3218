// Time to a recomputed residual of 1e-8, against the fastest solver of Siconos or PETSc that gets there.
import { solve } from 'hilbert-ts'
import { cases } from './native-cases.mjs'
import { openPetsc, petscSkipped } from './petsc.mjs'
import { openSiconos } from './siconos.mjs'
import { round, time, tolerances } from './timing.mjs'

const geometricMean = (values) => values.reduce((a, b) => a * b) ** (1 / values.length)

export async function run() {
  const fastestSiconos = openSiconos()
  if (!fastestSiconos) console.log('Siconos: skipped (needs cc and libsiconos-numerics-dev)')
  const fastestPetsc = openPetsc()
  if (!fastestPetsc) console.log(petscSkipped)
  const rows = {}
  for (const [name, make] of Object.entries(cases)) {
    const { problem, withCallback, start, residual, peer, forPetsc, fromPeer = (x) => x } = make()
    const { seconds: cold } = solve(problem, { start })
    const tolerance = tolerances.find((tolerance) => residual(solve(problem, { start, tolerance }).solution) <= 1e-8)
    const { ms, value } = time(() => solve(problem, { start, tolerance }))
    if (!tolerance || value.status !== 'solved') throw new Error(`${name}: ${value.message}`)
    const isAccurate = (x) => residual(x) <= 1e-8
    const [best] = [
      { library: 'Siconos', ...fastestSiconos?.({ ...peer, isAccurate: (x) => isAccurate(fromPeer(x)) }) },
      { library: 'PETSc', ...(forPetsc && fastestPetsc?.({ ...forPetsc, isAccurate })) },
    ]
      .filter((entrant) => entrant.name)
      .sort((a, b) => a.ms - b.ms)
    const versus = best && {
      peer: `${best.library} ${best.name}`,
      'peer, ms': round(best.ms),
      'times faster': round(best.ms / ms),
      'at first call': round(best.ms / (1000 * cold)),
    }
    const callback = withCallback && {
      'as a callback, ms': round(time(() => solve(withCallback, { start, tolerance })).ms),
    }
    rows[name] = { ms: round(ms), 'first call, ms': round(1000 * cold), ...versus, ...callback }
  }
  console.table(rows)
  const compared = Object.values(rows).filter((row) => row.peer)
  if (compared.length === 0) return
  const meanOf = (column) => round(geometricMean(compared.map((row) => row[column])))
  console.log(`geometric mean: ${meanOf('times faster')} warm, ${meanOf('at first call')} at the first call`)
}
