// The flags that choose a method, add parts to it, and set their parameters.
import { type Command, InvalidArgumentError } from 'commander'
import { methodNames } from '../../method/catalogue.js'
import { type PartKind, partNames } from '../../method/parts/named.js'
import { list, startText } from './values.js'

const parameterFlags = [
  ['--step <formula>', 'the step λₖ, in k from 0; left out, the method finds one'],
  ['--alpha <formula>', 'the anchor weight αₖ, in k from 0'],
  ['--omega <number>', 'ω of halpern-subgradient, for fixed-point maps'],
  ['--beta <formula>', 'βₖ of mann and of --outer mann, and β of extragradient-viscosity'],
  ['--gamma <number>', 'γ of halpern-projection and projection-contraction'],
  ['--first-step <number>', 'λ₀ of golden-ratio and of the step rules'],
  ['--phi <number>', 'φ of golden-ratio'],
] as const

/** Each kind of part, its flag, and the flags of the parameters that only such parts have. */
const partFlags: readonly (readonly [PartKind, string, Readonly<Record<string, string>>])[] = [
  [
    'inertia',
    '--inertia <kind>',
    { '--theta <formula>': 'its weight θₖ', '--epsilon <formula>': 'the bound εₖ of damped inertia' },
  ],
  [
    'stepRule',
    '--step-rule <kind>',
    {
      '--mu <number>': 'its μ',
      '--xi <formula>': 'the growth ξₖ that the adaptive rule allows',
      '--shrink <number>': "the ratio of Armijo's trials",
    },
  ],
  [
    'outer',
    '--outer <kind>',
    {
      '--weight <formula>': 'rₖ of the relaxed step',
      '--contraction <number>': 'c of viscosity, with h(x) = cx',
      '--factor <number>': 'c of descent, whose G is that of `select`',
    },
  ],
]

function partName(kind: PartKind, text: string): string {
  if (partNames(kind).includes(text)) return text
  const hint = kind === 'inertia' && /\d/.test(text) ? ' Its weight is --theta.' : ''
  throw new InvalidArgumentError(`It must be one of ${partNames(kind).join(', ')}.${hint}`)
}

function withParameters(command: Command, areLists: boolean): Command {
  const add = (flag: string, meaning: string): Command =>
    areLists ? command.option(flag, meaning, list) : command.option(flag, meaning)
  for (const [flag, meaning] of parameterFlags) add(flag, meaning)
  command.optionsGroup(`Parts to add to ${areLists ? 'each method that can take them (lists too)' : 'the method'}:`)
  for (const [kind, flag, parameters] of partFlags) {
    command.option<string | string[]>(flag, partNames(kind).join(', '), (text, earlier) =>
      areLists ? list(text, earlier as string[]).map((name) => partName(kind, name)) : partName(kind, text),
    )
    for (const [parameter, meaning] of Object.entries(parameters)) add(parameter, meaning)
  }
  return command.addHelpText('after', `\nMethods:\n  ${methodNames.join('\n  ')}`)
}

function withPrevious(command: Command): Command {
  return command.option('--previous <start>', 'the point before the start, for a method that takes two', startText)
}

export function withOneMethod(command: Command): Command {
  withPrevious(command)
    .optionsGroup('Method:')
    .option(
      '--method <name>',
      'or the path of a module that exports one (default: auto, or halpern-subgradient if a parameter is given)',
    )
  return withParameters(command, false)
}

export function withManyMethods(command: Command): Command {
  withPrevious(command)
    .optionsGroup('Methods (each flag takes a list with commas, and may be repeated):')
    .option(
      '--method, --methods <names>',
      'or paths of modules, or all (default: those from auto to golden-ratio that fit the problem)',
      list,
    )
  return withParameters(command, true)
}
