import { formatCount, formatScientific } from '../report/numbers.js'
import type { Progress } from '../solve/result.js'
import { catchInterrupt } from './interrupt.js'

/** What ties a long run to the person who waits for it. */
export interface Watch {
  /** Aborted by Ctrl-C. */
  readonly signal: { readonly aborted: boolean }
  readonly onProgress: (progress: Progress, label?: string) => void
}

interface Display {
  readonly show: Watch['onProgress']
  readonly clear: () => void
}

/** The bar fills with the digits gained on the way from the first residual to the tolerance. */
async function progressBar(tolerance: number): Promise<Display> {
  const { SingleBar } = await import('cli-progress')
  const bar = new SingleBar({
    format: ({ barsize = 0 }, { progress }, { text }) =>
      `${'█'.repeat(Math.round(progress * barsize)).padEnd(barsize, '░')} ${text}`,
    barsize: 12,
    clearOnComplete: true,
    linewrap: true,
  })
  const shownFrom = performance.now() + 300
  let run: { label?: string; first: number } | undefined
  return {
    show: ({ iteration, residual, seconds }, label) => {
      if (!run || run.label !== label || !Number.isFinite(run.first)) run = { label, first: residual }
      if (performance.now() < shownFrom) return
      const gained = Math.log(run.first / residual) / Math.log(run.first / tolerance)
      const known = Number.isFinite(residual) ? `, residual ${formatScientific(residual, 2)}` : ''
      const figures = formatCount(iteration, 'iteration') + known
      const text = `${label ? `${label}: ` : ''}${figures}, ${seconds.toFixed(0)} s`
      if (!bar.isActive) bar.start(1, 0, { text })
      bar.update(Math.min(Math.max(gained || 0, 0), 1), { text })
    },
    clear: () => bar.stop(),
  }
}

/** Shows progress if standard error is a terminal, and turns the first Ctrl-C into an abort. */
export async function watched<T>(tolerance: number, work: (watch: Watch) => Promise<T>): Promise<T> {
  const display = process.stderr.isTTY && process.env.TERM !== 'dumb' ? await progressBar(tolerance) : undefined
  const signal = catchInterrupt()
  try {
    return await work({ signal, onProgress: (progress, label) => display?.show(progress, label) })
  } finally {
    display?.clear()
    signal.close()
  }
}
