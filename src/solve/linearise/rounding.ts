// How many digits the arithmetic leaves, as shares of the numbers that it works on.

/** What a row's residual may be, against its terms, and still be called rounding. */
export const roundingLevel: number = 16 * Number.EPSILON
/** A move of this share shows how rough a map is, and no slope of it. */
export const lastDigits: number = 1e3 * Number.EPSILON
/** What is left of a sum is mostly noise once it is this share of the terms. Values resolve a smooth minimum no better. */
export const halfDigits: number = Math.sqrt(Number.EPSILON)
/** One sample of rounding may fall short of another by this factor. */
export const noiseSpread = 8
