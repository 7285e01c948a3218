// Keeps a user's text from being read as markup, a formula or a command: in a terminal, CSV, XML and Markdown.

/** One line, without the control characters that a terminal obeys and XML forbids. */
export function plainText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]+/gu, ' ')
}

/** A spreadsheet runs a cell that starts with = + - or @, unless an apostrophe comes first. */
export function csvText(text: string): string {
  const inert = plainText(text).replace(/^(?=\s*[=+\-@＝＋－＠])/, "'")
  return /[",;]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

const entities: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

/** Fit for the content of an element, and for an attribute in double quotes. */
export function xmlText(text: string): string {
  return plainText(text).replace(/[&<>"]/g, (character) => entities[character])
}

export function markdownText(text: string): string {
  return plainText(text).replace(/[\\`*_[\]<>|&~$#]/g, '\\$&')
}
