import { plainText } from '../report/escape.js'
import { formatCount, formatScientific } from '../report/numbers.js'
import type { Progress } from '../solve/result.js'
import { catchInterrupt } from './interrupt.js'

/** What ties a long run to the person who waits for it. */
export interface Watch {
  /** Aborted by Ctrl-C. */
  readonly signal: { readonly aborted: boolean }
  readonly onProgress: (progress: Progress, label?: string) => void
}

/** Says that one of many runs begins, after this share of them. The bar then fills with the runs. */
export type Announce = (label: string, share: number) => void

interface Display {
  readonly show: Watch['onProgress']
  readonly announce: Announce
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
  const draw = (share: number, text: string): void => {
    if (performance.now() < shownFrom) return
    if (!bar.isActive) bar.start(1, 0, { text })
    bar.update(Math.min(Math.max(share || 0, 0), 1), { text })
  }
  let run: { label?: string; first: number } | undefined
  let announced: { label: string; share: number } | undefined
  return {
    show: ({ iteration, residual, seconds }, label = announced?.label) => {
      if (!run || run.label !== label || !Number.isFinite(run.first)) run = { label, first: residual }
      const gained = Math.log(run.first / residual) / Math.log(run.first / tolerance)
      const known = Number.isFinite(residual) ? `, residual ${formatScientific(residual, 2)}` : ''
      const figures = formatCount(iteration, 'iteration') + known
      draw(announced?.share ?? gained, `${label ? `${label}: ` : ''}${figures}, ${seconds.toFixed(0)} s`)
    },
    announce: (label, share) => {
      announced = { label: plainText(label), share }
      draw(share, announced.label)
    },
    clear: () => bar.stop(),
  }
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
