// What Newton's steps have in common, for an inequality and for equations.

/** Steps that converge need far fewer, even if they only halve the error. */
export const mostNewtonSteps = 200
/** Steps that leave more than this share are creeping down a power or an exponential, and are stretched up to the second. */
export const [creeping, longestStretch] = [0.15, 1024]
/** Steps towards a solution at 0 never become small against the point, only against this share of the tolerance times the way. */
export const vanished = 1e-3
