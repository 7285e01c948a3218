// The commands and their flags. Each command's code is loaded only when it runs.
import { createRequire } from 'node:module'
import { Argument, Command, CommanderError, Option } from 'commander'
import { messageOf, UsageError } from '../command/errors.js'
import { comparisonDefaults, type Limits } from '../command/settings/limits.js'
import { costs } from '../report/history.js'
import { accuracies } from '../report/study/study.js'
import { tableFormats } from '../report/table.js'
import { defaultMaxIterations, defaultTolerance } from '../solve/options.js'
import { sweptAssignment } from './flags/grid.js'
import { withManyMethods, withOneMethod } from './flags/method.js'
import {
  assignment,
  count,
  countFromZero,
  integer,
  list,
  listOf,
  outputPath,
  plotPath,
  positiveNumber,
  startText,
  startTexts,
} from './flags/values.js'
import { releaseFiles } from './output/files.js'
import { tell } from './output/streams.js'

const { version }: { version: string } = createRequire(import.meta.url)('hilbert-ts/package.json')

const oneValue = (): Option =>
  new Option('--where <name=value>', 'replace a value under `where`; may be repeated').argParser(assignment)

const oneStart = (): Option =>
  new Option('--start <start>', 'what the key `start` takes, or the path of an earlier JSON answer').argParser(
    startText,
  )

function onFile(name: string, description: string, where = oneValue(), start = oneStart()): Command {
  return new Command(name)
    .description(description)
    .argument('<file>', 'a problem file in YAML or JSON; - is standard input')
    .addOption(where)
    .addOption(start)
    .option('--stationary', 'accept an objective or a cost that is not pseudoconvex, and find a stationary point')
}

/** For the commands that solve. On `check`, --seed is that of the search. */
function withData(command: Command): Command {
  return command
    .option('--seed, --data-seed <integer>', 'in place of the key `seed`, for rand and randn', integer)
    .option('--measure <formula>', 'a number to record at each iterate: a formula, or a name under `report`')
}

const withMethod = (command: Command): Command =>
  withLimits(withOneMethod(withData(command)), { maxIterations: defaultMaxIterations })

function withLimits(command: Command, defaults: Pick<Limits, 'maxIterations' | 'timeLimit'>): Command {
  return command
    .optionsGroup('Stopping:')
    .option(
      '--tolerance <number>',
      `on the relative residual, or on what --stop names (default: ${defaultTolerance})`,
      positiveNumber,
    )
    .option('--max-iterations <count>', `(default: ${defaults.maxIterations})`, count)
    .option('--time-limit <seconds>', `(default: ${defaults.timeLimit ?? 'none'})`, positiveNumber)
    .addOption(
      new Option('--stop <rule>', 'change is ‖xₖ₊₁ − xₖ‖, and error the distance from `exact`').choices([
        'residual',
        'change',
        'error',
        'measure',
      ]),
    )
    .addOption(
      new Option('--iterations <count>', 'take exactly this many steps')
        .argParser(count)
        .conflicts(['stop', 'maxIterations']),
    )
    .option('--nearest', 'find the solution nearest the start')
    .option('--no-nearest', 'find any solution, whatever the file says')
}

function withOutput(command: Command, table: string, plot?: string): Command {
  command
    .optionsGroup('Output:')
    .option('--json', 'print one JSON object')
    .addOption(new Option('--format <format>', table).choices(tableFormats).default('text').conflicts('json'))
  if (!plot) return command
  const booktabs = new Option('--booktabs', 'LaTeX with the rules of the package booktabs').implies({ format: 'latex' })
  return command
    .addOption(booktabs.conflicts('json'))
    .option('--plot <file>', `${plot}, as .svg or, for pgfplots, .tex`, plotPath)
}

function solveCommand(): Command {
  const command = withMethod(onFile('solve', 'solve a problem file'))
  return withOutput(command, 'print the solution as a table', 'draw convergence, and any functions and states').option(
    '--trace <file.csv>',
    'write a row for each iteration',
    outputPath,
  )
}

function sweepCommand(): Command {
  const where = new Option(
    '--where <name=values>',
    'the values of a name under `where`: cap=30,45 or cap=30:10:60 (first:step:last); several make a grid',
  )
  const command = onFile(
    'sweep',
    'solve a problem file for each value of a parameter',
    where.argParser(sweptAssignment).makeOptionMandatory(),
  ).option('--no-warm-start', 'begin every run at the start, not at the nearest solution so far')
  return withOutput(withMethod(command), 'the form of the table', 'draw the values against the first parameter')
}

function checkCommand(): Command {
  const command = onFile('check', "test a problem's assumptions with the law kit")
    .option('--seed <integer>', 'the seed of the random search', integer)
    .option('--data-seed <integer>', 'in place of the key `seed`, for rand and randn', integer)
    .option('--runs <count>', 'the samples for each law', count)
  return withOutput(command, 'the form of the tables')
}

function compareCommand(): Command {
  const command = onFile(
    'compare',
    'tabulate several methods, over several starts, sizes or parameters',
    new Option('--where <name=values>', 'one value under `where`, or several: m=5,50 or m=10:10:50').argParser(
      assignment,
    ),
    new Option('--start <start>', 'what the key `start` takes, or a JSON answer; may be repeated').argParser(
      startTexts,
    ),
  ).option('--repeats <count>', 'of each run, for its least time (default: until that settles)', countFromZero)
  withLimits(withManyMethods(withData(command)), comparisonDefaults)
  return withOutput(command, 'the form of the table', 'draw a panel for each case')
    .option('--profile <file>', 'draw the performance profiles, likewise', plotPath)
    .addOption(new Option('--against <axis>', "the plot's horizontal axis, and the profile's cost").choices(costs))
    .addOption(new Option('--show <quantity>', "the plot's vertical axis").choices([...accuracies, 'change']))
    .option(
      '--columns <names>',
      `under each case: any of ${[...costs, ...accuracies].join(', ')}`,
      listOf([...costs, ...accuracies]),
    )
    .option('--across <names>', 'what runs across the table: start, or names under --where', list)
}

function reproduceCommand(): Command {
  const command = new Command('reproduce')
    .description("run the experiments of Thang and Khoa's paper")
    .addArgument(new Argument('[test]', 'one experiment; left out, all four').choices(['1', '2', '3', '4']))
    .option('--seed <integer>', 'the seed of the random data of Tests 2 and 3 (default: 1)', integer)
  return withOutput(command, 'the form of the tables', 'draw the true error of the iterates')
}

function statusAfter(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
  tell(`error: ${messageOf(error)}`)
  // The library refuses a bad argument with a RangeError, and here every argument comes from the user.
  return error instanceof UsageError || error instanceof RangeError ? 2 : 1
}

/** Runs the command that the arguments name, and gives its exit status. */
export async function run(args: readonly string[]): Promise<number> {
  const program = new Command('hilbert-ts')
    .description('Solves equilibrium problems, variational inequalities and common fixed-point problems.')
    .version(version)
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', '\nExit status: 0 done, 1 ran but did not succeed, 2 bad input or usage.')
    .exitOverride()
  let status = 0
  const add = <Flags>(
    command: Command,
    load: () => Promise<(argument: string, flags: Flags) => Promise<number>>,
  ): void => {
    command.copyInheritedSettings(program).action(async (argument, flags) => {
      status = await (await load())(argument, flags)
    })
    program.addCommand(command)
  }
  add(solveCommand(), async () => (await import('./solve.js')).solve)
  add(sweepCommand(), async () => (await import('./sweep.js')).sweep)
  add(checkCommand(), async () => (await import('./check.js')).check)
  add(compareCommand(), async () => (await import('./compare.js')).compare)
  add(reproduceCommand(), async () => (await import('./reproduce.js')).reproduce)
  try {
    await program.parseAsync(args, { from: 'user' })
    return status
  } catch (error) {
    return statusAfter(error)
  } finally {
    releaseFiles()
  }
}
