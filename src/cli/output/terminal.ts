// Progress and Ctrl-C while a command runs.
import { type Announce, type Gauge, gauge, type Watch } from '../../command/progress.js'
import { catchInterrupt } from './interrupt.js'

/** A bar that came sooner, in milliseconds, would only flicker. */
const barDelay = 300

async function progressBar(tolerance: number): Promise<Gauge & { readonly clear: () => void }> {
  const { SingleBar } = await import('cli-progress')
  const bar = new SingleBar({
    format: ({ barsize = 0 }, { progress }, { text }) =>
      `${'█'.repeat(Math.round(progress * barsize)).padEnd(barsize, '░')} ${text}`,
    barsize: 12,
    clearOnComplete: true,
    linewrap: true,
  })
  const shownFrom = performance.now() + barDelay
  const draw = (share: number, text: string): void => {
    if (performance.now() < shownFrom) return
    if (!bar.isActive) bar.start(1, 0, { text })
    bar.update(share, { text })
  }
  return { ...gauge(tolerance, draw), clear: () => bar.stop() }
}

/** Shows progress if standard error is a terminal, and turns the first Ctrl-C into an abort. */
export async function watched<T>(
  tolerance: number,
  work: (watch: Watch, announce: Announce) => Promise<T>,
): Promise<T> {
  const display = process.stderr.isTTY && process.env.TERM !== 'dumb' ? await progressBar(tolerance) : undefined
  const signal = catchInterrupt()
  try {
    return await work({ signal, onProgress: (progress, label) => display?.show(progress, label) }, (label, share) =>
      display?.announce(label, share),
    )
  } finally {
    display?.clear()
    signal.close()
  }
}
