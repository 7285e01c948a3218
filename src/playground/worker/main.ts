// The worker: it does one task at a time, and hears "stop" whenever the task lets the event loop turn.
import { messageOf } from '../../command/errors.js'
import type { Reply, Request, Task } from '../protocol.js'
import { complaintsAbout, continuousAmong } from './read.js'
import { run } from './run.js'

const signal = { aborted: false }
const reply = (message: Reply): void => postMessage(message)

function perform({ name, input }: Task): unknown {
  if (name === 'read') return complaintsAbout(input)
  if (name === 'probe') return continuousAmong(input, signal)
  return run(input, { signal, draw: (share, text) => reply({ kind: 'progress', share, text }) })
}

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  signal.aborted = data === 'stop'
  if (data === 'stop') return
  try {
    reply({ kind: 'done', output: await perform(data) })
  } catch (error) {
    reply({ kind: 'failed', message: messageOf(error) })
  }
})
