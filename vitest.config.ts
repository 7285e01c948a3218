import { defineConfig } from 'vitest/config'

const loader = new URL('test/support/source-loader.mjs', import.meta.url)
const registration = `import { register } from 'node:module'; register(${JSON.stringify(loader)})`

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', `data:text/javascript,${encodeURIComponent(registration)}`],
    // The library is pure, so the files can share its loaded and compiled modules.
    isolate: false,
    restoreMocks: true,
    maxWorkers: '100%',
  },
})
