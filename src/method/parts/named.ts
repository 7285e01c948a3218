// The parts under the names that files and flags use.
import type { MethodParameters } from '../catalogue.js'
import type { Sequence } from '../sequence.js'
import { withAlternatedInertia, withDampedInertia, withInertia } from './inertia.js'
import { withDescent, withHalpern, withMann, withRelaxation, withViscosity } from './outer-steps.js'
import type { MethodPart } from './part.js'
import { withAdaptiveStep, withArmijoStep, withBifunctionStep } from './step-rules.js'

export interface PartParameters extends Pick<MethodParameters, 'alpha' | 'beta' | 'firstStep'> {
  readonly theta?: Sequence
  readonly epsilon?: Sequence
  readonly mu?: number
  readonly xi?: Sequence
  readonly shrink?: number
  readonly weight?: Sequence
  readonly contraction?: number
  readonly factor?: number
}

export interface NamedPart {
  readonly create: (parameters: PartParameters) => MethodPart
  readonly parameters: readonly (keyof PartParameters)[]
}

function givenTheta({ theta }: PartParameters): { readonly theta: Sequence } {
  if (theta !== undefined) return { theta }
  throw new RangeError('only damped inertia has a default theta: give one, as in --theta 0.1')
}

export const partKinds = ['inertia', 'stepRule', 'outer'] as const
export type PartKind = (typeof partKinds)[number]

export const namedParts: Readonly<Record<PartKind, Readonly<Record<string, NamedPart>>>> = {
  inertia: {
    constant: { create: (given) => withInertia(givenTheta(given)), parameters: ['theta'] },
    damped: { create: withDampedInertia, parameters: ['theta', 'epsilon'] },
    alternated: { create: (given) => withAlternatedInertia(givenTheta(given)), parameters: ['theta'] },
  },
  stepRule: {
    adaptive: { create: withAdaptiveStep, parameters: ['firstStep', 'mu', 'xi'] },
    armijo: { create: withArmijoStep, parameters: ['firstStep', 'mu', 'shrink'] },
    bifunction: { create: withBifunctionStep, parameters: ['firstStep', 'mu'] },
  },
  outer: {
    relaxed: { create: withRelaxation, parameters: ['weight'] },
    halpern: { create: withHalpern, parameters: ['alpha'] },
    mann: { create: withMann, parameters: ['alpha', 'beta'] },
    viscosity: {
      create: ({ alpha, contraction }) => withViscosity({ alpha, h: contraction }),
      parameters: ['alpha', 'contraction'],
    },
    descent: { create: withDescent, parameters: ['alpha', 'factor'] },
  },
}

/** `none` leaves the method as it is. */
export function partNames(kind: PartKind): string[] {
  return ['none', ...Object.keys(namedParts[kind])]
}
