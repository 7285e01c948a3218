// What `--json` prints.

/** Typed arrays become lists. A number that is not finite becomes null, as JSON has no other way to say it. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_key, each) => (each instanceof Float64Array ? Array.from(each) : each))
}
