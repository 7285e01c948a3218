import { certify, solve } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { describe, expect, it } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { read, refusal } from '../support/reading.js'
import { solvedFile } from '../support/solving.js'

function answer(source, options = {}) {
  const { file: loaded, ...result } = solvedFile(JSON.stringify(source), options)
  return { ...result, loaded, remarks: loaded.remarks(result.solution) }
}

const refused = (source, options = {}) => refusal(readProblem(JSON.stringify(source), options))

const indices = { plant: ['north', 'south'], market: ['east', 'New York', 'west'], coast: ['west', 'east'], hour: 4 }
const model = {
  indices: { ...indices, pair: ['gas', 'e'], fuel: ['coal', 'gas'], year: [2020, 2025, 2030] },
  variables: ['ship[plant, market]', 'price[market]', 'stock[hour]'],
  where: {
    gas: 100,
    capacity: [7, 9],
    'cost[pair]': { e: 2, gas: 1 },
    'miles[market, plant]': { west: [5, 6], east: { south: 2, north: 1 }, 'New York': [3, 4] },
    'rate[year]': [1, 2, 3],
    'home[plant]': ['west', 'east'],
    'margin[plant, market]': 'price[market] - miles[market, plant]',
    'next[hour]': 'stock[hour + 1]',
    revenue: 'price[market] * ship[plant, market]',
  },
  operator: 'x',
}
/** ship is 1 to 6, price 7 to 9 and stock 10 to 13. */
const point = Float64Array.from({ length: 13 }, (_, k) => k + 1)
const loadedWith = (formula, options = {}) => read(JSON.stringify({ ...model, report: { it: formula } }), options)
const reportOf = (formula, options = {}) =>
  [loadedWith(formula, options).report(point).it].flatMap((v) => (typeof v === 'number' ? v : [...v]))

describe('a formula with indices', () => {
  it.each([
    ['ship[south, east]', [4]],
    ['ship[2, "New York"]', [5]],
    ['sum(ship[plant, market], market)', [6, 15]],
    ['sum(ship[plant, market], plant)', [5, 7, 9]],
    ['sum(ship[plant, market], market, plant)', [21]],
    ['sum(ship[plant, :])', [6, 15]],
    ['dot(ship[plant, :], price)', [50, 122]],
    ['sum(ship) + mean(price)', [29]],
    ['price[market] / sum(price[market], market) * 24', [7, 8, 9]],
    ['margin[plant, market]', [6, 5, 4, 5, 4, 3]],
    ['margin[south, west] + miles[west, north]', [8]],
    ['sum(revenue, plant)', [35, 56, 81]],
    ['price[coast]', [9, 7]],
    ['sum(market == coast ? price[market] : 0, market)', [9, 7]],
    ['price[home[plant]]', [9, 7]],
    ['capacity[plant] + capacity[south]', [16, 18]],
    ['capacity[east] + west', [12]],
    ['dot([[1, 0, 0], [0, 1, 1]][plant, :], price)', [7, 17]],
    ['(i > 1 ? identity(13)[i - 1, :] * x : 0)[1:3]', [0, 1, 2]],
    ['market == west ? market : 0', [0, 0, 3]],
    ['cost[gas] + cost[e] + gas', [103]],
    ['hour < count(hour) ? next[hour] : 0', [11, 12, 13, 0]],
    ['hour > 1 ? sum(stock[hour - 1] * ship[plant, east], plant) : 0', [0, 50, 55, 60]],
    ['sum(stock[s], s, 1, hour)', [10, 21, 33, 46]],
    ['sum(stock[hour], hour, 2, 3)', [23]],
    ['prod(ship[plant, market], market)', [6, 120]],
    ['max(ship[plant, market], plant) + min(stock[hour], hour)', [14, 15, 16]],
    ['mean(ship[plant, market], market)', [2, 5]],
    ['max(2, hour)', [2, 2, 3, 4]],
    ['rate[2025] + rate["2030"] + rate[1]', [6]],
    ['year >= 2025 ? label(year) + position(year) : 0', [0, 2027, 2033]],
  ])('%s', (formula, expected) => {
    expectClose(reportOf(formula), expected, 1e-12)
    expect(loadedWith(formula).warnings).toEqual([])
  })

  it.each([
    ['ship[market, plant]', /takes plant, and market has values/],
    ['price[hour]', /takes market, and hour/],
    ['price[market + 1]', /index 4 .* out of range/],
    ['price[north]', /"north" is not a label of market/],
    ['price[wets]', /did you mean "west"/],
    ['ship[plant]', /takes the indices \[plant, market\]/],
    ['ship[:, :]', /only one of these indices may be a range/],
    ['ship .* miles', /cannot pair values over \[plant, market\] with values over \[market, plant\]/],
    ['sum(price[market])', /say which index/],
    ['sum(price, market)', /whole vector over market/],
    ['sum(price[market], markt)', /"markt" is not an index; did you mean "market"/],
    ['price + price[market]', /whole vector over market stands beside/],
    ['identity(13)[i - 1, :] * x', /index 0 .* out of range/],
    ['next[hour]', /index 5 .* out of range/],
    ['sum(stock[hour], hour, 1, hour)', /cannot use it/],
    ['capacity[gas] + x[gas]', /one place in pair and another in fuel/],
  ])('%s is refused', (formula, message) => expect(refused({ ...model, report: { it: formula } })).toMatch(message))

  it.each([
    ['year - 2020', /position from 1, not for its label/],
    ['year < 2027', /position from 1, not for its label/],
    ['x[plant]', /only the first 2 of these 13/],
  ])('%s gets a warning', (formula, message) => expect(loadedWith(formula).warnings.join()).toMatch(message))

  it('names each entry by its labels', () => {
    expect(loadedWith('1').variables.slice(1, 7)).toEqual([
      'ship[north, New York]',
      'ship[north, west]',
      'ship[south, east]',
      'ship[south, New York]',
      'ship[south, west]',
      'price[east]',
    ])
  })

  it('takes a new value for a whole name, or for one entry', () => {
    expect(reportOf('cost', { where: { cost: '[5, 6]' } })).toEqual([5, 6])
    expect(reportOf('cost', { where: { 'cost[e]': 8 } })).toEqual([1, 8])
    expect(reportOf('capacity', { where: { 'capacity[south]': 1 } })).toEqual([7, 1])
    expect(reportOf('margin[north, west]', { where: { 'miles[west, north]': 0 } })).toEqual([9])
    expect(refused(model, { where: { 'cost[oil]': 8 } })).toMatch(/value given for cost\[oil\].*not a label/)
  })

  it('fills a start by name, the later over the earlier', () => {
    const start = {
      ship: 1,
      'ship[south, market]': 'market',
      price: { east: 4, 'New York': 5, west: 6 },
      stock: '2 hour',
    }
    expect([...read(JSON.stringify({ ...model, start })).start]).toEqual([1, 1, 1, 1, 2, 3, 4, 5, 6, 2, 4, 6, 8])
    expect(
      read(JSON.stringify({ ...model, start }), { start: 'ship[north, east]: 2, price[west]: 3' })
        .start.filter(Boolean)
        .join(),
    ).toBe('2,3')
  })

  it.each([
    [{ where: { 'c[plant]': [1, 2, 3] } }, /\[plant\] needs 2 values/],
    [{ where: { 'c[plant]': { north: 1 } } }, /no value for "south"/],
    [{ where: { 'c[plant]': 'market' } }, /market is not one of \[plant\]/],
    [{ where: { 'c[plants]': 1 } }, /did you mean "plant"/],
    [{ where: { plant: 1 } }, /defined twice/],
    [{ indices: { plant: ['a', 'a'] } }, /"a" is given twice/],
    [{ indices: { plant: 0.5 } }, /a count from 1/],
    [{ indices: { plant: 1e4 }, variables: ['q[plant, plant]'] }, /at most 10000000/],
    [{ minimize: 'q[plant]^2' }, /plant is left free/],
  ])('refuses a faulty declaration (%#)', (part, message) => {
    expect(refused({ indices, variables: ['q[plant]'], minimize: 'sum(q^2)', ...part })).toMatch(message)
  })
})

describe('conditions', () => {
  const market = { variables: ['q', 'p'], set: 'nonnegative' }

  it('are the larger side less the smaller, in any order', () => {
    expectClose(answer({ ...market, conditions: { p: '100 - p <= q', q: '10 + q >= p' } }).solution, [45, 55], 1e-7)
    expectClose(
      answer({ ...market, operator: ['p <= 10 + q', 'clears'], where: { clears: 'q >= 100 - p' } }).solution,
      [45, 55],
      1e-7,
    )
    expectClose(answer({ ...market, operator: '[10 + q >= p, q - 100 + p]' }).solution, [45, 55], 1e-7)
  })

  it('may differ from entry to entry', () => {
    const base = { indices: { hour: 20 }, variables: ['s[hour]'] }
    const expected = Array.from({ length: 20 }, (_, k) => 5 + k)
    const byBranch = { 's[hour]': 'hour > 1 ? s[hour] = s[hour - 1] + 1 : s[hour] = 5' }
    expectClose(answer({ ...base, conditions: byBranch }).solution, expected, 1e-7)
    expectClose(
      answer({ ...base, conditions: { 's[2:end]': 'diff(s) = 1', 's[1]': 's[1] = 5' } }).solution,
      expected,
      1e-7,
    )
  })

  it('may be equations with free indices', () => {
    const equations = ['hour > 1 ? s[hour] = 2 s[hour - 1] : 1 = s[hour]', 'total = sum(s)']
    expectClose(
      answer({ indices: { hour: 3 }, variables: ['total', 's[hour]'], equations }).solution,
      [7, 1, 2, 4],
      1e-9,
    )
  })

  it('say when an equation gives way to a bound', () => {
    const { solution, remarks } = answer({ ...market, conditions: { q: 'q + 3 = 1', p: 'p = 2' } })
    expectClose(solution, [0, 2], 1e-9)
    expect(remarks).toEqual([expect.stringMatching(/condition of q .* is 2: it is on its lower bound 0/)])
    expect(answer({ ...market, conditions: { q: 'q + 3 >= 1', p: 'p = 2' } }).remarks).toEqual([])
  })

  it.each([
    [{ conditions: { q: 'q >= 1' } }, /p has no condition/],
    [{ conditions: { q: 'q >= 1', ' q': 'q', p: 'p' } }, /q has a condition already/],
    [{ conditions: { q: '0 <= q <= 1', p: 'p' } }, /has one =, >= or <=/],
    [{ conditions: { r: 'q' } }, /"r" is not a variable/],
    [{ equations: ['q = 1'] }, /as many equations as unknowns/],
    [{ equations: ['q = 1', 'p >= 1'] }, /equations\[2\]: this is an inequality/],
  ])('refusal %#', (part, message) => expect(refused({ ...market, ...part })).toMatch(message))

  it('warn where a relation stays a truth value', () => {
    for (const part of [{ operator: ['0 <= q <= 1', 'p'] }, { fixedPoints: [{ map: ['q = cos(q)', 'p'] }] }])
      expect(read(JSON.stringify({ ...market, ...part })).warnings.join()).toMatch(/1 where it holds/)
  })
})

it('lists an indexed constraint with its labels and its shadow price', () => {
  const { solution, constraints, loaded } = answer({
    indices,
    variables: ['ship[plant, market]'],
    maximize: 'sum(10 ship[plant, market] - ship[plant, market]^2 / 2, plant, market)',
    where: { 'cap[plant]': [6, 60] },
    set: ['ship >= 0', 'sum(ship[plant, market], market) <= cap[plant]'],
  })
  expectClose(solution, [2, 2, 2, 10, 10, 10], 1e-7)
  expect(loaded.objective(solution)).toBeCloseTo(204, 6)
  expect(constraints.map(({ constraint }) => constraint.slice(-18))).toEqual([
    'cap[plant] [north]',
    'cap[plant] [south]',
  ])
  expectClose(
    constraints.map(({ multiplier }) => multiplier),
    [8, 0],
    1e-7,
  )
})

describe('a function that is not convex', () => {
  it.each([
    [{ variables: ['u'], maximize: 'u * exp(-u)', set: '0 <= u <= 10', start: 6 }, [1]],
    [{ variables: ['a', 'b'], maximize: 'a * b', set: ['nonnegative', 'a + 2 b <= 8'] }, [4, 2]],
    [{ variables: ['a', 'b'], maximize: 'a^0.6 * b^0.9', set: ['x >= 0.001', 'a + b <= 10'] }, [4, 6]],
    [{ variables: ['a', 'b'], minimize: '(2 a + b + 1) / (a + 3 b + 1)', set: '0 <= x <= 2' }, [0, 2]],
    [{ variables: ['a', 'b'], minimize: 'log(1 + (a - 1)^2 + (b - a)^2)' }, [1, 1]],
    // The best Sharpe ratio holds each asset in proportion to its return over its variance.
    [
      { variables: ['a', 'b', 'c'], maximize: '(a + 2 b + 3 c) / sqrt(a^2 + 4 b^2 + 6 c^2)', set: { simplex: {} } },
      [0.5, 0.25, 0.25],
    ],
    [{ variables: ['u'], minimize: 'u^3', set: '-1 <= u <= 1' }, [-1]],
    [
      {
        // Bertrand's game with logit demand: p = 1 + 1 / (1 − share), and the shares are 1/3 at p = 2.5.
        indices: { firm: 2 },
        variables: ['p[firm]'],
        players: [
          { for: 'firm', controls: 'p[firm]', payoff: '(p[firm] - 1) * exp(2.5 - p[firm]) / (1 + sum(exp(2.5 - p)))' },
        ],
        set: '1 <= p <= 10',
      },
      [2.5, 2.5],
    ],
  ])('is solved if it is pseudoconvex where it matters (%#)', (source, expected) => {
    const { solution, remarks } = answer(source)
    expectClose(solution, expected, 1e-6)
    expect(remarks.join()).toMatch(/not convex/)
  })

  const wells = { variables: ['u'], minimize: '(u^2 - 1)^2 + u / 10', start: 0.5 }

  it.each([
    wells,
    { variables: ['a', 'b'], minimize: 'a^2 - b^2', set: '-1 <= x <= 1' },
    { space: { euclidean: 100 }, minimize: 'sum(x^2) - 1.1 x[1]^2 - 1.1 x[2]^2', set: '-1 <= x <= 1' },
    { variables: ['a', 'b'], maximize: 'a^2 + b^2', set: '1 <= x <= 2' },
  ])('is otherwise refused, with the flag that helps (%#)', (source) => {
    expect(refused(source)).toMatch(/nor pseudocon.*--stationary/)
  })

  it('gives the deeper well where the bend is too narrow to be refused', () => {
    const { solution, warnings } = answer({ ...wells, start: 2 })
    expect(solution[0]).toBeCloseTo(-1.012273, 6)
    expect(warnings.join()).toMatch(/passed over/)
  })

  it('gives a stationary point on request, and says so', () => {
    const { solution, remarks } = answer(wells, { stationary: true })
    expect(4 * solution[0] ** 3 - 4 * solution[0] + 0.1).toBeCloseTo(0, 7)
    expect(remarks.join()).toMatch(/only a stationary point/)
  })

  it('is never solved at a stationary point that can be beaten', () => {
    const { problem } = read(JSON.stringify({ variables: ['u'], minimize: 'u^3', set: '-1 <= u <= 1' }))
    expect(solve(problem, { method: 'extragradient' })).toMatchObject({
      status: 'stalled',
      message: expect.stringMatching(/a better one/),
    })
    expect([certify(problem, [0]).ok, certify(problem, [-1]).ok]).toEqual([false, true])
  })
})

describe('a family of players', () => {
  it.each([3, 12])('plays Cournot in each of %i markets', (markets) => {
    const { solution, loaded, remarks } = answer({
      indices: { market: markets, firm: ['A', 'B', 'C'] },
      variables: ['q[market, firm]'],
      where: { 'price[market]': '100 + market - sum(q[market, firm], firm)' },
      players: [
        {
          for: 'firm',
          controls: 'q[market, firm]',
          payoff: 'sum((price[market] - 4 firm) * q[market, firm], market)',
          set: 'nonnegative',
        },
      ],
    })
    const expected = Array.from(solution, (_, k) => (101 + Math.floor(k / 3) + 24) / 4 - 4 * ((k % 3) + 1))
    expectClose(solution, expected, 1e-7)
    expect(loaded.players.map(({ name }) => name)).toEqual(['A', 'B', 'C'])
    expect(remarks).toEqual([])
  })

  it('has the slopes of its players written out one by one', () => {
    const cost = (f) =>
      `sum((hour > 1 ? q[${f}, hour - 1] : 1) * exp(sum(q[firm, hour], firm) / 9), hour) + max(q[${f}, :])^2`
    const base = { indices: { firm: 2, me: 2, hour: 10 }, variables: ['q[firm, hour]'], solver: { stationary: true } }
    const { problem, players } = read(
      JSON.stringify({ ...base, players: [{ for: 'me', controls: 'q[me, :]', cost: cost('me') }] }),
    )
    const x = Float64Array.from({ length: 20 }, (_, k) => 1 + Math.sin(k))
    const slope = (k) => {
      const { value } = players[Math.floor(k / 10)]
      return (value(x.with(k, x[k] + 1e-6)) - value(x.with(k, x[k] - 1e-6))) / 2e-6
    }
    expectClose(
      problem.bifunction.subgradient(x, x),
      Array.from(x, (_, k) => slope(k)),
      1e-6,
    )
  })

  const pair = { indices: { firm: ['A', 'B'] }, variables: ['q[firm]'] }
  const player = { for: 'firm', controls: 'q[firm]', cost: '(q[firm] - 4)^2' }

  it('keeps each to a set of its own', () => {
    const { solution, constraints, remarks } = answer({
      ...pair,
      players: [{ ...player, set: 'q[firm] <= firm + 2.5' }],
    })
    expectClose(solution, [3.5, 4], 1e-9)
    expect(constraints.map(({ constraint, multiplier }) => [constraint.slice(-3), Math.round(multiplier)])).toEqual([
      ['[A]', 1],
      ['[B]', 0],
    ])
    expect(remarks).toEqual([])
    expectClose(answer({ ...pair, players: [{ ...player, set: { box: { upper: 'firm' } } }] }).solution, [1, 2], 1e-9)
    expectClose(
      answer({ ...pair, players: [{ ...player, set: { simplex: { total: 'firm' } } }] }).solution,
      [1, 2],
      1e-9,
    )
    // 2 a + b = 6 and a + 2 b = 6
    const coupled = answer({ ...pair, players: [{ ...player, set: 'q[firm] + sum(q) <= 6' }] })
    expectClose(coupled.solution, [2, 2], 1e-7)
    expect(coupled.constraints.map(({ constraint }) => constraint)).toEqual([
      'q[firm] + sum(q) <= 6 [A]',
      'q[firm] + sum(q) <= 6 [B]',
    ])
  })

  it('says that a shared set gives the variational equilibrium', () => {
    expect(answer({ ...pair, players: [player], set: 'sum(q) <= 2' }).remarks.join()).toMatch(/variational equilibrium/)
  })

  it('is refused if its members share a control', () => {
    expect(refused({ ...pair, players: [{ ...player, controls: 'q' }] })).toMatch(/q\[A\] is a control of A already/)
  })
})

it('applies a constraint only where its condition holds', () => {
  const ramp = { indices: { hour: 4 }, variables: ['u[hour]'], minimize: 'sum((u[hour] - hour^2)^2, hour)' }
  const { solution, constraints } = answer({ ...ramp, set: 'hour > 1 ? u[hour] - u[hour - 1] <= 1 : true' })
  expectClose(solution, [6, 7, 8, 9], 1e-9)
  expect(constraints.map(({ constraint }) => constraint.slice(-3))).toEqual(['[2]', '[3]', '[4]'])
  expectClose(answer({ ...ramp, set: 'hour < 3 ? u[hour] = 2 : u[hour]^2 <= 100' }).solution, [2, 2, 9, 10], 1e-9)
  expect(refused({ ...ramp, set: 'u[1] > 0 ? u[2] <= 1 : true' })).toMatch(/may not depend on the unknown/)
})

it('matches a table by its labels, and warns of one that has them but goes by position', () => {
  const readFile = () => 'south,2\nnorth,1\n'
  const source = (where) => ({ indices, variables: ['u[plant]'], where, operator: 'u[plant] - c[plant]' })
  const matched = answer(source({ 'c[plant]': { file: 'c.csv' } }), { readFile })
  expect([[...matched.solution], matched.loaded.warnings]).toEqual([[1, 2], []])
  expect(answer(source({ c: { file: 'c.csv' } }), { readFile }).loaded.warnings.join()).toMatch(
    /labels of plant.*add over/,
  )
})

it("needs a cost to be convex only where the player's own constraints hold", () => {
  const players = [
    { controls: 'a', cost: '(a^2 - 1)^2 - 24 a', set: 'a >= b' },
    { controls: 'b', cost: '(b - 1)^2' },
  ]
  expectClose(answer({ variables: ['a', 'b'], players, set: ['b >= 1', '-3 <= a <= 3'] }).solution, [2, 1], 1e-7)
})
