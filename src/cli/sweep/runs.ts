// The runs of a sweep, one for each point of its grid.
import { answerData, explanation, remarksOn } from '../../command/answer/answer.js'
import { messageOf, UsageError } from '../../command/errors.js'
import { jsonText } from '../../command/json.js'
import type { Watch } from '../../command/progress.js'
import { limitsOf } from '../../command/settings/limits.js'
import { type MethodFlags, methodOf } from '../../command/settings/method.js'
import { isDone, type Outcome, solveFile } from '../../command/solve.js'
import type { LoadedProblem } from '../../file/index.js'
import { formatCount } from '../../report/numbers.js'
import type { Status } from '../../solve/result.js'
import type { Grid, GridPoint, Parameter } from '../flags/grid.js'
import type { RunFlags } from '../flags/values.js'
import { loadMethod } from '../input/module.js'
import type { Reader, ReadFlags } from '../input/problem.js'
import { type OutputFile, openOutput } from '../output/files.js'
import { Values } from './values.js'
import { WarmStarts } from './warm-start.js'

export interface SweepFlags extends RunFlags, MethodFlags, Omit<ReadFlags, 'where'> {
  readonly where: readonly Parameter[]
  readonly warmStart: boolean
}

/** What is kept of a run. Its problem is let go, since thousands of them would not fit in memory. */
export interface Row {
  readonly status: Status | 'refused'
  /** Why it has no answer. */
  readonly fault?: string
  readonly warnings: readonly string[]
  readonly remarks: readonly string[]
  readonly json?: Uint8Array
}

/** Every solution is kept until the end, so the runs times the unknowns are limited too. */
const mostValues = 20_000_000

export class Sweep {
  readonly rows: Row[] = []
  readonly values = new Values()
  /** What the first refused run threw. */
  refusal: unknown
  title: string | undefined
  plotFile: OutputFile | undefined
  private readonly warmStarts: WarmStarts
  private hasBegun = false

  constructor(
    readonly grid: Grid,
    private readonly read: Reader,
    private readonly flags: SweepFlags,
  ) {
    this.warmStarts = new WarmStarts(grid)
  }

  async run(point: GridPoint, watch: Watch): Promise<void> {
    const { grid, flags } = this
    const where = grid.whereAt(point)
    const json = (answer: () => object): Uint8Array | undefined =>
      flags.json ? new TextEncoder().encode(jsonText({ where, ...answer() })) : undefined
    const refuse = (error: unknown): void => {
      this.refusal ??= error
      const message = messageOf(error)
      const row = { status: 'refused', warnings: [], remarks: [] } as const
      this.rows.push({ ...row, fault: message, json: json(() => ({ ...row, message })) })
    }
    let loaded: LoadedProblem
    try {
      loaded = this.read({ ...flags, where })
    } catch (error) {
      return refuse(error)
    }
    if (!this.hasBegun) this.begin(loaded)
    try {
      const outcome = await this.solve(point, loaded, watch)
      const { status, warnings } = outcome.result
      if (isDone(status) && (!flags.json || flags.plot)) this.values.add(this.rows.length, outcome)
      this.rows.push({
        status,
        fault: isDone(status) || status === 'interrupted' ? undefined : explanation(outcome),
        warnings: [...(loaded.warnings ?? []), ...warnings],
        remarks: remarksOn(outcome),
        json: json(() => answerData(outcome)),
      })
    } catch (error) {
      refuse(error)
    }
  }

  /** Once the file has been read, its size is known, and so are the matrix files that the plot must not overwrite. */
  private begin({ name, space: { dimension } }: LoadedProblem): void {
    const runs = this.grid.points.length
    if (runs * dimension > mostValues) {
      const size = `${formatCount(runs, 'run')} of ${formatCount(dimension, 'unknown')}`
      throw new UsageError(`${size} pass the limit of ${formatCount(mostValues, 'value')}; sweep in parts`)
    }
    this.title = name
    this.plotFile = openOutput('--plot', this.flags.plot)
    this.hasBegun = true
  }

  /** A run that fails from a warm start is made again as `solve` would make it. */
  private async solve(point: GridPoint, loaded: LoadedProblem, watch: Watch): Promise<Outcome> {
    const { flags, warmStarts } = this
    const options = { ...limitsOf(flags, loaded), method: await methodOf(flags, loaded, loadMethod), ...watch }
    // Only a solved run is kept from a warm start, and no other rule ends in one.
    const seeksSolution = (options.stop ?? 'residual') === 'residual' && options.iterations === undefined
    const warmed =
      flags.warmStart && !options.nearest && seeksSolution ? warmStarts.startingNear(point, loaded) : undefined
    const warm = warmed && (await solveFile(warmed, options).catch(() => undefined))
    const isFinal = warm?.result.status === 'solved' || warm?.result.status === 'interrupted'
    const outcome = isFinal ? warm : await solveFile(loaded, options)
    warmStarts.add(point, loaded, outcome)
    return outcome
  }
}
