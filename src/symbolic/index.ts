// The entry point hilbert-ts/symbolic.
export type { FormulaError } from './fault.js'
export {
  type Objective,
  orThrow,
  parseBifunction,
  parseElement,
  parseFunction,
  parseGame,
  parseObjective,
  parseOperator,
  parseSequence,
  parseSet,
} from './parse.js'
export type { PlayerFormulas } from './read/model/players.js'
export type { FormulasByName } from './read/parts.js'
export type { Definition, Formula, FormulaOptions } from './read/scope.js'
