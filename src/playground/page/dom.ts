// Making elements. A string always becomes a text node, so nothing that a problem says can be markup.
import type { TextFile } from '../protocol.js'

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  element.append(...children)
  return Object.assign(element, properties)
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found
}

/** A small button, with a fuller name for those who cannot see what it stands beside. */
export function smallButton(text: string, name: string, onclick: () => void): HTMLButtonElement {
  return make('button', { type: 'button', className: 'small', title: name, ariaLabel: name, onclick }, text)
}

/** A browser may read the address some time after the click. In milliseconds. */
const downloadTime = 60_000

export function save({ name, text }: TextFile): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }))
  make('a', { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), downloadTime)
}
