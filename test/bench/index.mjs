// npm run bench [-- SECTION...]. Each section has a process of its own, so that none inherits another's heap or JIT state.
import { spawnSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const sections = [
  'native',
  'quadratic',
  'programs',
  'large',
  'factorisation',
  'iteration',
  'scaling',
  'formulas',
  'startup',
  'evaluations',
]
const [first, ...rest] = process.argv.slice(2)

if (first === '--here') {
  await (await import(`./${rest[0]}.mjs`)).run()
} else {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`)
  for (const section of first ? [first, ...rest] : sections) {
    if (!sections.includes(section)) throw new Error(`the sections are ${sections.join(', ')}`)
    console.log(`\n${section}`)
    const { status } = spawnSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), '--here', section], {
      stdio: 'inherit',
    })
    if (status !== 0) process.exitCode = 1
  }
}
