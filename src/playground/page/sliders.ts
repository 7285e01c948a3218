// A slider and a field for each number under `where`. The text is the truth: they edit it, and follow it.
import { formatCount } from '../../report/numbers.js'
import { make } from './dom.js'
import { rangeAround, type WrittenNumber } from './numbers.js'

interface Row {
  readonly slider: HTMLInputElement
  readonly field: HTMLInputElement
}

/** With more sliders than this, those of a list are folded away under its name. */
const mostUnfolded = 8

/** The size that a 0 takes if it has no others of its kind, which gives the range from 0 to 1. */
const loneZero = 0.5

export class Sliders {
  private numbers: readonly WrittenNumber[] = []
  private rows: Row[] = []
  /** A whole number moves in whole steps until it is known to be no count. */
  private continuous = new Set<string>()

  constructor(
    private readonly panel: HTMLElement,
    private readonly onChange: (number: WrittenNumber, value: number) => void,
  ) {}

  /** The numbers that may be counts. */
  get wholeNumbers(): WrittenNumber[] {
    return this.numbers.filter(({ whole, value }) => whole === undefined && Number.isInteger(value))
  }

  show(numbers: readonly WrittenNumber[]): void {
    const before = this.numbers
    this.numbers = numbers
    const isNew = numbers.length !== before.length || numbers.some(({ name }, k) => name !== before[k].name)
    if (isNew) this.build()
    for (const [k, { name, value }] of numbers.entries()) {
      if (!Number.isInteger(value)) this.continuous.add(name)
      // A slider's range stays while it is being moved.
      if (isNew || (value !== before[k].value && value !== this.rows[k].slider.valueAsNumber)) this.fit(k)
      this.rows[k].field.value = String(value)
    }
  }

  setContinuous(names: readonly string[]): void {
    const wereCounts = this.numbers.map((number) => this.isCount(number))
    const fractions = this.numbers.filter(({ value }) => !Number.isInteger(value))
    this.continuous = new Set([...names, ...fractions.map(({ name }) => name)])
    for (const [k, number] of this.numbers.entries()) {
      if (this.isCount(number) !== wereCounts[k]) this.fit(k)
      // Until now, the field had no reason to refuse a fraction.
      this.rows[k].field.step = this.isCount(number) ? '1' : 'any'
    }
  }

  private isCount({ name, whole, value }: WrittenNumber): boolean {
    return whole === undefined && Number.isInteger(value) && !this.continuous.has(name)
  }

  private fit(k: number): void {
    const [number, { slider }] = [this.numbers[k], this.rows[k]]
    // A 0 has no size of its own, so it takes that of the least of its kind.
    const sizes = this.numbers.flatMap(({ whole, value }) => (whole === number.whole && value ? [Math.abs(value)] : []))
    const range = rangeAround(number.value, this.isCount(number), sizes.length > 0 ? Math.min(...sizes) : loneZero)
    Object.assign(slider, range, { value: number.value })
  }

  private rowOf({ name, whole }: WrittenNumber, k: number): HTMLElement {
    const slider = make('input', { type: 'range', id: `slider-${k}`, name, ariaLabel: name })
    const field = make('input', { type: 'number', step: 'any', required: true, name, ariaLabel: `${name}, exactly` })
    slider.oninput = () => this.onChange(this.numbers[k], slider.valueAsNumber)
    slider.onchange = () => {
      // Let go at its far end, it makes room to go on.
      if (Math.abs(slider.valueAsNumber) === Math.max(-slider.min, +slider.max)) this.fit(k)
    }
    field.onchange = () => {
      if (field.reportValidity()) this.onChange(this.numbers[k], field.valueAsNumber)
    }
    const label = whole === undefined ? name : name.slice(whole.length + 1, -1)
    this.rows[k] = { slider, field }
    return make(
      'div',
      { className: 'slider' },
      make('label', { htmlFor: slider.id, title: name }, label),
      slider,
      field,
    )
  }

  /** The plain numbers come first, and then the entries of each list under its name. */
  private build(): void {
    this.rows = []
    const rows = this.numbers.map((number, k) => this.rowOf(number, k))
    const rowsOf = (whole?: string): HTMLElement[] => rows.filter((_, k) => this.numbers[k].whole === whole)
    const wholes = [...new Set(this.numbers.flatMap(({ whole }) => whole ?? []))]
    const groups = wholes.map((whole) => {
      const summary = make('summary', {}, `${whole}: ${formatCount(rowsOf(whole).length, 'slider')}`)
      return make('details', { open: rows.length <= mostUnfolded }, summary, ...rowsOf(whole))
    })
    this.panel.replaceChildren(...rowsOf(undefined), ...groups)
  }
}
