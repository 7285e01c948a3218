// The driver owns the budget, but the time goes deep inside projections and factorisations. They call `checkpoint`, so
// that no signature between them and the driver need carry it.

let watcher: (() => void) | undefined

/** Call this about once a millisecond in long work. It may throw to end the run, so leave shared state usable. */
export function checkpoint(): void {
  watcher?.()
}

/** Runs `action` with `watch` called at each checkpoint within it, after the watcher of any run around it. */
export function watched<A>(watch: () => void, action: () => A): A {
  const outer = watcher
  watcher = () => {
    outer?.()
    watch()
  }
  try {
    return action()
  } finally {
    watcher = outer
  }
}
