// The full run of generated problems: node test/bench/robustness.mjs [COUNT [FIRST_SEED [FAMILY…]]]
// COUNT problems are shared among the kinds of operator, COUNT more test the law of units, and each other family has a tenth.
import { families } from '../generated/families.mjs'
import { judge } from '../generated/judge.mjs'
import { attempt } from '../generated/problems.mjs'

const [count = 2000, first = 0] = process.argv.slice(2, 4).map(Number)
const chosen = process.argv.slice(4)
const timeLimit = 10

function ofOperators(seed) {
  const { isWrong, isSolved, isUnsolvable, ...outcome } = attempt(seed)
  const isDenied = !isUnsolvable && ['diverged', 'empty-set'].includes(outcome.result.status)
  const fault = isWrong ? 'wrong' : isDenied ? 'false negative' : isSolved || isUnsolvable ? undefined : 'unsolved'
  return { ...outcome, fault }
}

function ofFamily(family, seed) {
  const trial = families[family](seed)
  return { family, label: `${seed} ${family} ${trial.label}`, ...judge(trial, { timeLimit }) }
}

const quantile = (values, share) => values.sort((a, b) => a - b)[Math.floor(share * (values.length - 1))]
function row(group) {
  const solved = group.filter(({ result }) => result.status === 'solved')
  const errors = solved.flatMap(({ error }) => error ?? [])
  const [evaluations, seconds] = ['evaluations', 'seconds'].map((key) => group.map(({ result }) => result[key]))
  const faults = ['wrong', 'false negative', 'underestimated', 'unsolved']
  return {
    problems: group.length,
    solved: solved.length,
    diverged: group.filter(({ result }) => result.status === 'diverged').length,
    ...Object.fromEntries(faults.map((name) => [name, group.filter(({ fault }) => fault === name).length])),
    'median evaluations': quantile(evaluations, 0.5),
    'most evaluations': quantile(evaluations, 1),
    'median error': quantile(errors, 0.5)?.toExponential(0) ?? '',
    'worst error': quantile(errors, 1)?.toExponential(0) ?? '',
    'longest, s': Number(quantile(seconds, 1).toFixed(2)),
  }
}

const known = ['operators', ...Object.keys(families)]
const unknown = chosen.find((name) => !known.includes(name))
if (unknown) throw new RangeError(`unknown family "${unknown}"; the families are ${known.join(', ')}`)

const outcomes = []
for (const name of chosen.length > 0 ? chosen : known) {
  const share = ['operators', 'units'].includes(name) ? count : count / 10
  for (let seed = first; seed < first + share; seed++) {
    const { family, label, fault, error, result } = name === 'operators' ? ofOperators(seed) : ofFamily(name, seed)
    const { status, evaluations, seconds } = result
    if (fault) console.log(`${fault}: ${label}; ${status}, error ${error?.toExponential(1) ?? 'unknown'}`)
    outcomes.push({ family, fault, error, result: { status, evaluations, seconds } })
  }
}

const names = [...new Set(outcomes.map(({ family }) => family))]
console.table(Object.fromEntries(names.map((name) => [name, row(outcomes.filter(({ family }) => family === name))])))
process.exitCode = outcomes.some(({ fault }) => fault === 'wrong' || fault === 'false negative') ? 1 : 0
