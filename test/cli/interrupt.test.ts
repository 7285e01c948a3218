import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { buildSync } from 'esbuild'
import { expect, it } from 'vitest'
import { startNode } from '../support/command.js'
import { root, scratchFolder } from '../support/folders.js'

// Work that never lets the event loop turn, and does not end even when it has seen Ctrl-C.
const stubborn = `
import { writeSync } from 'node:fs'
import { catchInterrupt } from './src/cli/output/interrupt.js'
const signal = catchInterrupt()
writeSync(1, 'busy\\n')
while (!signal.aborted);
writeSync(1, 'seen\\n')
for (;;);
`

it.skipIf(process.platform === 'win32')(
  'Ctrl-C is seen inside synchronous work, and another ends the process',
  async () => {
    const outfile = join(scratchFolder(), 'stubborn.mjs')
    buildSync({
      stdin: { contents: stubborn, resolveDir: root },
      bundle: true,
      platform: 'node',
      format: 'esm',
      outfile,
    })
    const child = startNode([outfile])
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
    const pressUntil = async (event) => {
      do child.kill('SIGINT')
      while ((await Promise.race([event, setTimeout(1000, 'waiting')])) === 'waiting')
      return event
    }
    expect((await lines.next()).value).toBe('busy')
    expect((await pressUntil(lines.next())).value).toBe('seen')
    expect(await pressUntil(once(child, 'close'))).toEqual([null, 'SIGINT'])
  },
)
