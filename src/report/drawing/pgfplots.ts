// A sheet as a picture for pgfplots. TeX measures the labels itself, so the figure fills the line in any font. Every
// definition is local to its group.
import { type Label, latexOf, textOf } from '../label.js'
import {
  colourBar,
  type Drawing,
  type Entry,
  type Frame,
  type Line,
  type Marks,
  type Pen,
  type Point,
  type Ruler,
  type Sheet,
  type Tick,
} from './sheet.js'

/** A frame needs this much for its labels. If the line leaves it less, the whole figure is scaled down. */
const narrowest = '7.5em'

/** TeX reads a file by lines, and has a limit on their length. */
const itemsPerLine = 7
/** In ems: the width of a digit, the space between labels side by side, and the room of one above another. */
const [digitWidth, labelGap, labelHeight] = [0.5, 0.3, 1.15]
/** In ems, longer than any axis, and short enough for TeX's arithmetic. */
const longestAxis = 100
/** Only the label of a tick beyond this share of its axis can stick out at the right. */
const nearRightEnd = 0.8

const decimal = (value: number): string => String(Number(value.toFixed(4)))
const pair = ([x, y]: Point): string => `(${decimal(x)},${decimal(y)})`
const colourName = (colour: string): string => `hilbert${colour.slice(1)}`

function inLines(items: readonly string[]): string {
  return items.map((item, k) => (k === 0 ? '' : k % itemsPerLine === 0 ? '\n  ' : ' ') + item).join('')
}

function penOptions({ colour, width, dash = [] }: Pen): string {
  const pattern = dash.map((length, k) => `${k % 2 === 0 ? 'on' : 'off'} ${length}pt`).join(' ')
  return `${colourName(colour)}, line width=${width}pt${pattern && `, dash pattern=${pattern}`}`
}

function markOptions({ marker, colour }: Marks): string {
  return `${colourName(colour)}, line width=0.6pt, only marks, fill=${marker.isFilled ? colourName(colour) : 'white'}, ${marker.name}`
}

/** Plain paths, for a place where the unit square is that of the coordinates. They cost TeX far less than plots. */
function paths({ areas = [], strokes = [], marks = [] }: Drawing): string[] {
  const plots = (lines: readonly Line[]): string =>
    lines.map((line) => `plot coordinates {${inLines(line.map(pair))}}`).join('\n  ')
  return [
    ...areas
      .filter(({ rings }) => rings.length > 0)
      .map(({ colour, rings }) => `\\fill[${colourName(colour)}, even odd rule] ${plots(rings)};`),
    ...strokes
      .filter(({ lines }) => lines.length > 0)
      .map(({ pen, lines }) => `\\draw[${penOptions(pen)}] ${plots(lines)};`),
    ...marks
      .filter(({ points }) => points.length > 0)
      .map((each) => `\\path[${markOptions(each)}] ${plots([each.points])};`),
  ]
}

/** Inside a picture there is no font, and an em is 0. */
const inEms = (length: string): string => length.replace(/(?<=\d)em/g, '\\hilbertEm')
const define = (name: string, length: string): string =>
  `\\edef\\hilbert${name}{\\the\\dimexpr${inEms(length)}\\relax}%`
const larger = (a: string, b: string): string => `\\ifdim\\dimexpr${a}\\relax>\\dimexpr${b}\\relax${a}\\else${b}\\fi`
/** Box 0 becomes as wide as the widest label. */
const widest = (labels: readonly Label[]): string =>
  `\\sbox0{\\hilbertText{\\vbox{${inLines([...new Set(labels.map(latexOf))].map((label) => `\\hbox{${label}}`))}}}}%`
/** Box 0 becomes as tall as the tallest label, where they wrap at `width`. */
const tallest = (labels: readonly Label[], width: string): string =>
  `\\sbox0{\\hilbertText{${inLines([...new Set(labels)].map((label) => (label ? `\\parbox[b]{\\dimexpr${inEms(width)}\\relax}{\\centering\\strut ${latexOf(label)}\\strut}` : '')))}}}%`

/** Where the line or the font leaves the axis too short for its labels, it gets fewer. */
function tickLines(axis: 'x' | 'y', { ticks, fewerTicks }: Ruler, length: string): string[] {
  const setting = (kept: readonly Tick[]): string => {
    const places = kept.map(({ at }) => decimal(Math.min(Math.max(at, 0), 1)))
    const labels = kept.map(({ label }) => `{${latexOf(label)}}`)
    return `\\pgfplotsset{${axis}tick=${kept.length > 0 ? `{${places}}, ${axis}ticklabels={${labels}}` : '\\empty'}}`
  }
  if (ticks.length <= fewerTicks.length) return [setting(ticks)]
  const sizeOf = ({ label }: Tick): number =>
    axis === 'x' ? textOf(label).replace('×', '00').length * digitWidth + labelGap : labelHeight
  const needs = ticks.slice(1).map((tick, k) => (sizeOf(tick) + sizeOf(ticks[k])) / 2 / (tick.at - ticks[k].at))
  return [
    `\\ifdim${length}>${Math.min(Math.max(...needs), longestAxis).toFixed(1)}\\hilbertEm${setting(ticks)}`,
    `\\else${setting(fewerTicks)}\\fi`,
  ]
}

/** Under the point `at`, in as few rows as fit the width `room`, which are then filled evenly. */
function legendLines(entries: readonly Entry[], at: string, room: string): string[] {
  if (entries.length === 0) return []
  const count = entries.length
  return [
    widest(entries.map(({ label }) => label)),
    define('Entry', `\\ifdim\\wd0>\\dimexpr${room}-4em\\relax${room}-4em\\else\\wd0+1pt\\fi`),
    `\\pgfmathtruncatemacro\\hilbertColumns{ceil(${count}/ceil(${count}/max(1,floor((${room})/(\\hilbertEntry+4em)))-0.01)-0.01)}%`,
    `\\begin{axis}[hilbert legend, at={(${at})}]`,
    ...entries.flatMap((entry) => [
      `\\addlegendimage{legend image code/.code={\\begin{scope}[x=2.4em, y=0.7em, shift={(0,-0.5)}]\n  ${paths(entry).join('\n  ')}\\end{scope}}}`,
      `\\addlegendentry{\\strut ${latexOf(entry.label)}\\strut}`,
    ]),
    '\\end{axis}',
  ]
}

const titleOf = ({ title }: Frame): string => (title ? `\\hilbertTitle{${latexOf(title)}}` : '')
const tickLabels = (ticks: readonly Tick[]): Label[] => ticks.map(({ label }) => label)

/** Defines the margins and the width that fill the line, and gives for each column the lines that define a frame's place in it. */
function measured(rows: Sheet['rows']): { lines: string[]; placeOf: (frame: Frame, column: number) => string[] } {
  const frames = rows.flat()
  const columns = rows[0].map((_, k) => rows.flatMap((row) => row[k] ?? []))
  const lefts = columns.map((column) =>
    column.some(({ y }) => y.ticks.some(({ label }) => label)) ? '\\hilbertTicks' : '0.6em',
  )
  const marginsUpTo = (end: number, label = '\\hilbertLabel'): string =>
    lefts
      .slice(0, end)
      .map((left, k) => (columns[k].some(({ y }) => y.label) ? `${label}+${left}` : left))
      .join('+')
  const widthWith = (label?: string): string =>
    `(\\linewidth-1pt-(${marginsUpTo(columns.length, label)}))/${columns.length}-\\hilbertRight`
  const scales = frames.flatMap(({ scale = [] }) => tickLabels(scale))
  const lowest = decimal(Math.min(...frames.map(({ size }) => size[1])))
  const lines = [
    widest(frames.flatMap(({ x }) => tickLabels([...x.ticks, ...x.fewerTicks].filter(({ at }) => at > nearRightEnd)))),
    define('Right', larger('0.6em', '0.5\\wd0+0.3em')),
    ...(scales.length > 0 ? [widest(scales), define('Right', larger('\\hilbertRight', '\\wd0+0.6em'))] : []),
    widest(frames.flatMap(({ y }) => tickLabels([...y.ticks, ...y.fewerTicks]))),
    define('Ticks', '\\wd0+0.6em+2pt'),
    // The label of a vertical axis may wrap. It is measured against the frame that two lines of it would leave.
    tallest(
      frames.map(({ y }) => y.label),
      `${lowest}\\dimexpr${larger(narrowest, widthWith('3em'))}\\relax+2em`,
    ),
    define('Label', '\\ht0+\\dp0+0.4em'),
    define('Width', larger(narrowest, widthWith())),
    define('Line', `${marginsUpTo(columns.length)}+(\\hilbertWidth+\\hilbertRight)*${columns.length}`),
  ]
  const placeOf = ({ size }: Frame, k: number): string[] => [
    define('Across', `${decimal(size[0])}\\dimexpr\\hilbertWidth\\relax`),
    define('Up', `${decimal(size[1])}\\dimexpr\\hilbertWidth\\relax`),
    define('Left', `${lefts[k]}-0.6em`),
    define('Start', `${marginsUpTo(k + 1)}+(\\hilbertWidth+\\hilbertRight)*${k}`),
  ]
  return { lines, placeOf }
}

function frameLines(frame: Frame): string[] {
  const { x, y, scale = [] } = frame
  const unitSquare = '\\begin{scope}[shift={(corner)}, x=\\hilbertAcross, y=\\hilbertUp]'
  const areas = paths({ areas: frame.areas })
  return [
    '\\path (top) ++(\\hilbertStart,-\\hilbertAbove) ++(0,-\\hilbertUp) coordinate (corner);',
    ...(areas.length > 0 ? [unitSquare, ...areas, '\\end{scope}'] : []),
    ...tickLines('x', x, '\\hilbertAcross'),
    ...tickLines('y', y, '\\hilbertUp'),
    `\\begin{axis}[hilbert panel,${frame.scale ? '' : ' grid=major,'} title={${titleOf(frame)}},`,
    `  xlabel={${latexOf(x.label)}}, ylabel={${latexOf(y.label)}}]`,
    '\\end{axis}',
    unitSquare,
    ...paths({ ...frame, areas: [] }),
    ...scale.map(
      ({ at, label }) => `\\node[right, inner sep=0.25em] at ${pair([colourBar.right, at])} {${latexOf(label)}};`,
    ),
    '\\end{scope}',
    ...legendLines(frame.legend, 'panel.south |- panel.outer south', '\\hilbertWidth+2\\dimexpr\\hilbertRight\\relax'),
  ]
}

/** A title is centred on its frame, and takes the margins too before it wraps. */
const settings = String.raw`\def\hilbertText#1{\pgfinterruptpicture#1\endpgfinterruptpicture}
\def\hilbertTitle#1{\parbox[b]{\dimexpr\hilbertLeft+\hilbertAcross+\hilbertRight\relax}{\centering
  \leftskip\hilbertLeft plus 1fil minus \hilbertLeft\relax\rightskip\hilbertRight plus 1fil minus \hilbertRight\strut#1\strut\par}}
\pgfplotsset{compat=1.9,
  hilbert panel/.style={name=panel, at={(corner)}, width=\hilbertAcross, height=\hilbertUp,
    scale only axis, xmin=0, xmax=1, ymin=0, ymax=1, clip=false,
    tick align=outside, tick pos=left, major tick length=2pt, tick style={black}, grid style={black, opacity=0.1},
    tick label style={inner sep=0.25em},
    title style={at={(1,1)}, anchor=south east, xshift=\hilbertRight, yshift=-6pt, inner xsep=0pt, inner ysep=0.2em},
    xlabel style={inner sep=0.2em, align=flush center, text width=\hilbertAcross+1em},
    ylabel style={inner sep=0.2em, align=flush center, text width=\hilbertUp+2em}},
  hilbert legend/.style={hide axis, scale only axis, width=1pt, height=1pt, xmin=0, xmax=1, ymin=0, ymax=1, anchor=north,
    legend columns=\hilbertColumns, legend cell align=left,
    legend style={at={(0.5,0)}, anchor=north, draw=none, fill=none, inner xsep=0pt,
      nodes={text depth={}, text width=\hilbertEntry, align=flush left, inner xsep=0.5em, inner ysep=0pt}}}}`

/** The frames of a row hang below its tallest title. */
function rowLines(row: readonly Frame[], placeOf: (frame: Frame, column: number) => string[]): string[] {
  const roomForTitle = (frame: Frame, k: number): string[] => [
    ...placeOf(frame, k),
    `\\sbox0{\\hilbertText{${titleOf(frame)}}}%`,
    define('Above', larger('\\hilbertAbove', '\\ht0+\\dp0+0.7em')),
  ]
  return [
    '\\coordinate (top) at (0,0 |- current bounding box.south);',
    define('Above', '0.6em'),
    ...row.flatMap((frame, k) => (frame.title ? roomForTitle(frame, k) : [])),
    ...row.flatMap((frame, k) => [...placeOf(frame, k), ...frameLines(frame)]),
  ]
}

const headingLine = (title: Label): string =>
  `\\node[below, inner xsep=0pt, align=flush center, text width=\\hilbertLine] at (middle) {\\bfseries ${latexOf(title)}};`

export function writePgfplots({ title, rows, legend }: Sheet): string {
  const columns = rows[0].length
  const { lines, placeOf } = measured(rows)
  const body = [
    ...lines,
    '\\path (0,0) -- (\\hilbertLine,0) coordinate[midway] (middle);',
    ...(title ? [headingLine(title)] : []),
    ...rows.flatMap((row) => rowLines(row, placeOf)),
    ...legendLines(legend, 'middle |- current bounding box.south', '\\hilbertLine'),
  ].join('\n')
  const colours = new Set(body.match(/(?<=\[|fill=)hilbert[\da-f]{6}(?=,)/g))
  return [
    '% Needs \\usepackage{pgfplots}. It fills \\linewidth, and each frame runs from 0 to 1 both ways.',
    `\\begingroup\\${columns > 3 ? 'scriptsize' : 'footnotesize'}\\edef\\hilbertEm{\\dimexpr\\the\\fontdimen6\\font\\relax}%`,
    `\\setbox0\\hbox{\\begin{tikzpicture}[line join=round${columns > 2 ? ', every mark/.append style={scale=0.8}' : ''}]`,
    ...Array.from(colours, (name) => `\\definecolor{${name}}{HTML}{${name.slice(-6).toUpperCase()}}`),
    settings,
    body,
    '\\end{tikzpicture}}%',
    '\\noindent\\ifdim\\wd0>\\linewidth\\resizebox{\\linewidth}{!}{\\box0}\\else\\box0\\relax\\fi\\endgroup%',
    '',
  ].join('\n')
}
