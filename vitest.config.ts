import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'

const loader = new URL('test/support/source-loader.mjs', import.meta.url)
const registration = `import { register } from 'node:module'; register(${JSON.stringify(loader)})`

// Every core has a worker, so the engine's own threads only take time from the tests. Most of the code runs too briefly
// to repay optimising it, and allocates much.
const engineFlags = [
  ...['--single-threaded-gc', '--min-semi-space-size=32', '--max-semi-space-size=32', '--always-sparkplug'],
  // Later engines do not know this flag.
  ...(process.versions.node.startsWith('20.') ? ['--interrupt-budget=700000'] : []),
]

/** Without the times of an earlier run, vitest starts with the largest files. These are short to read but long to run. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification) => /\/test\/(package\/|solve\/families)/.test(moduleId)
    return (await super.sort(files)).toSorted((a, b) => Number(isLong(b)) - Number(isLong(a)))
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: [...engineFlags, '--import', `data:text/javascript,${encodeURIComponent(registration)}`],
    // The library is pure, so the files can share its loaded and compiled modules.
    isolate: false,
    restoreMocks: true,
    maxWorkers: '100%',
    // A sequencer of one's own would override the flag that shuffles the files.
    sequence: process.argv.some((flag) => flag.startsWith('--sequence.shuffle')) ? {} : { sequencer: LongestFirst },
  },
})
