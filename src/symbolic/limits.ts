// What one formula may ask for. docs/formulas.md states these.
export const limits = {
  /** Characters. */
  length: 1_000_000,
  /** Brackets within brackets. */
  nesting: 100,
  /** Operations that feed one another, with named formulas written out. */
  depth: 1000,
  /** Distinct operations, in all the formulas of a problem. */
  operations: 2_000_000,
  /** Entries of a vector. */
  dimension: 10_000_000,
  /** Terms of a product or of an extreme that has no loop of its own. */
  writtenOut: 10_000,
  /** Members of a family of players. */
  players: 100_000,
  /** Entries of a dense matrix or of a stored kernel. */
  entries: 25_000_000,
  /** Rounds of nested sums or integrals in one evaluation. */
  rounds: 300_000_000,
} as const
