// The warnings and faults of many runs, each said once.
import { formatCount } from '../report/numbers.js'

export interface Message {
  readonly text: string
  /** The name of the run that it is about. */
  readonly run: string
  /** Equal texts stay apart if these differ. */
  readonly group?: string
  /** How many runs could have had it. If they all do, it needs no name. */
  readonly outOf?: number
}

/** More would bury the table. */
const mostMessages = 20

/** Each text after the first run that it is about, and the number of the others. */
export function eachOnce(messages: readonly Message[]): string[] {
  const found = new Map<string, { readonly first: Message; readonly count: number }>()
  for (const message of messages) {
    const key = JSON.stringify([message.group, message.text])
    const { first = message, count = 0 } = found.get(key) ?? {}
    found.set(key, { first, count: count + 1 })
  }
  const lines = Array.from(found.values(), ({ first: { text, run, outOf }, count }) => {
    if (count === 1) return `${run}: ${text}`
    return count === outOf ? text : `${run} and ${formatCount(count - 1, 'other run')}: ${text}`
  })
  const rest = `… and ${formatCount(lines.length - mostMessages, 'more message')}; --json lists them all`
  return lines.length > mostMessages ? [...lines.slice(0, mostMessages), rest] : lines
}
