// Reading the report of a check.
import { formatReport, type LawReport } from 'hilbert-ts/laws'
import { expect } from 'vitest'

export function expectSound(report: LawReport) {
  expect(report.ok, formatReport(report)).toBe(true)
}

export function lawOf(report: LawReport, name: string) {
  const law = report.laws.find((each) => each.name === name)
  if (!law) throw new Error(`no law "${name}" in\n${formatReport(report)}`)
  return law
}

/** The counterexample of a law that must have failed. */
export function expectBroken<C = Record<string, Float64Array>>(report: LawReport, name: string) {
  const law = lawOf(report, name)
  expect(law.status, formatReport(report)).toBe('failed')
  if (law.required) expect(report.ok).toBe(false)
  return law.counterexample as C
}
