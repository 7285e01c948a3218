// Ctrl-C as a flag that synchronous work can read. A listener for SIGINT runs only when the event loop turns, so a long
// run also starts a thread, which waits for the signal in a script that SIGINT breaks.
import { Worker } from 'node:worker_threads'

/** npm and npx pass on a Ctrl-C that the terminal has sent already. A repeat within this many milliseconds is that one. */
const echoTime = 300

/** A thread takes some 30 ms of processor time to start, so a run shorter than this many milliseconds goes without. */
const shortRun = 100

/** The cells that the two threads share. */
const [pressed, finished] = [0, 1]

// Once the thread has left its outermost script, SIGINT ends the process again.
const listenerSource = `
const { runInNewContext } = require('node:vm')
const { workerData: cells } = require('node:worker_threads')
const isBroken = (action) => {
  try {
    runInNewContext('action()', { action }, { breakOnSigint: true })
    return false
  } catch (error) {
    return error.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED'
  }
}
const listen = () => {
  if (!isBroken(() => Atomics.wait(cells, ${finished}, 0))) return
  Atomics.store(cells, ${pressed}, 1)
  const until = Date.now() + ${echoTime}
  while (isBroken(() => Atomics.wait(cells, ${pressed}, 1, until - Date.now())));
}
if (isBroken(listen)) Atomics.store(cells, ${pressed}, 1)
`

export interface Interrupt {
  /** Whether Ctrl-C was pressed. A second one ends the process at once. */
  readonly aborted: boolean
  /** Lets Ctrl-C end the process again. */
  readonly close: () => void
}

function startListener(cells: Int32Array): void {
  try {
    new Worker(listenerSource, { eval: true, execArgv: [], workerData: cells }).on('error', () => {}).unref()
  } catch {
    // Where threads are not allowed, Ctrl-C is still seen between steps.
  }
}

export function catchInterrupt(): Interrupt {
  const cells = new Int32Array(new SharedArrayBuffer(8))
  let listenFrom = performance.now() + shortRun
  const release = (): unknown => process.off('SIGINT', press)
  const press = (): void => {
    Atomics.store(cells, pressed, 1)
    setTimeout(release, echoTime).unref()
  }
  process.on('SIGINT', press)
  return {
    get aborted() {
      if (Atomics.load(cells, pressed)) return true
      if (listenFrom < Infinity && performance.now() > listenFrom) {
        listenFrom = Infinity
        startListener(cells)
      }
      return false
    },
    close: () => {
      if (Atomics.load(cells, pressed)) return
      Atomics.store(cells, finished, 1)
      Atomics.notify(cells, finished)
      release()
    },
  }
}
