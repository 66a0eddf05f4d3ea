import { type Diagnostic, didYouMean } from '@modbuild/contract'
import data from '../../../schemas/nwn2-gui.json' with { type: 'json' }
import { type Callback, callbacksIn, isEvent, isReference, scriptCallOf } from './callback.ts'
import { attributeOf, type Element, Findings, namesIn, type Screen, type Token } from './screen.ts'

const NAME_LIMIT = 32

const LIST_REFERENCE = new RegExp(`^(?:${data.listReferences.join('|')}):([^.]+)`, 'i')

/** All that can be told from the one file. */
export function checkScreen(screen: Screen, fileName: string): Diagnostic[] {
  const findings = new Findings(screen.source)
  const names = namesIn(screen)
  // Without one the file holds styles, which are incomplete by design.
  const hasScene = screen.elements.some(({ key }) => key === 'uiscene')
  const needName = (at: Token, name: string): void => {
    if (name === '' || names.has(name.toLowerCase())) return
    const hint = (): string | undefined => didYouMean(name, names)
    findings.add('warning', 'unknown-object', at, `Nothing in this screen is named "${name}".`, hint)
  }
  for (const element of screen.elements) {
    checkRepeats(element, findings)
    checkNumbering(element, findings)
    if (hasScene) checkNeeds(element, findings)
    const node = element.key === 'uisubnode' && element.attributes.find(({ key }) => key === 'node')
    if (node) needName(node.value, node.value.text)
  }
  // After a fault of syntax a value may be cut short, and its callback would only draw more messages.
  const faults = new Set(screen.problems.map(({ code, line }) => code !== 'gui/unbalanced' && line))
  for (const callback of callbacksIn(screen)) {
    if (faults.has(screen.source.locate(callback.whole.start).line)) continue
    checkCallback(callback, findings)
    const [first, second] = callback.args
    // A second argument can name another screen to look in.
    if (data.objectCallbacks.includes(callback.key) && first && !second && !isReference(first)) {
      needName(first, first.text)
    }
    for (const argument of callback.args) needName(argument, LIST_REFERENCE.exec(argument.text)?.[1] ?? '')
  }
  return [...screen.problems, ...findings.all, ...checkFileName(fileName)]
}

/** One that is too long without its extension is refused for every kind of resource. */
function checkFileName(fileName: string): Diagnostic[] {
  if (fileName.length <= NAME_LIMIT || fileName.length > NAME_LIMIT + '.xml'.length) return []
  const message = `With its extension "${fileName}" has over ${NAME_LIMIT} characters, which may be too many to load.`
  return [{ severity: 'warning', code: 'gui/long-file-name', message }]
}

function checkRepeats({ attributes }: Element, findings: Findings): void {
  const seen = new Set<string>()
  for (const attribute of attributes) {
    const { key, name } = attribute
    if (seen.has(key)) {
      const hint = isEvent(attribute) ? 'To run several callbacks, number the events from 0.' : undefined
      findings.add(
        'error',
        'repeated-attribute',
        name,
        `${name.text} is given twice, so the screen will not load.`,
        hint,
      )
    }
    seen.add(key)
  }
}

/** The order is `OnX`, `OnX0`, `OnX1` and so on, and the first of those may be left out. */
function checkNumbering({ attributes }: Element, findings: Findings): void {
  const counts = new Map<string, number>()
  const settled = new Set<string>()
  for (const { key, name } of attributes.filter(isEvent)) {
    const [, event, digits] = /^(\D*)(\d*)/.exec(key) as RegExpExecArray
    if (settled.has(event) || settled.has(key)) continue
    const count = counts.get(event) ?? 0
    if (digits === '' ? count > 0 : Number(digits) !== count) {
      const wanted = `${name.text.slice(0, event.length)}${count}`
      findings.add('warning', 'event-order', name, `Expected ${wanted} here: events are numbered from 0, in order.`)
      settled.add(event)
    } else if (digits !== '') {
      counts.set(event, count + 1)
      settled.add(key)
    }
  }
}

function checkNeeds(element: Element, findings: Findings): void {
  const { name, key, attributes, children } = element
  const lacks = (what: string): void => findings.add('info', 'incomplete', name, what)
  // A style can supply attributes and children.
  if (key !== 'uitext' && attributeOf(element, 'style') !== undefined) return
  if (attributes.some(({ key }) => key.startsWith('onupdate')) && attributeOf(element, 'update') === undefined) {
    lacks('OnUpdate runs only with update=true.')
  }
  if (attributeOf(element, 'buttontype') === 'radio' && attributeOf(element, 'groupid') === undefined) {
    lacks('A radio button needs a groupid.')
  }
  if (key === 'uicollapsable' && !children.some((child) => attributeOf(child, 'header') === 'true')) {
    lacks('A UICollapsable can be opened only through a child with header=true.')
  }
}

function checkCallback(callback: Callback, findings: Findings): void {
  if (!callback.isClosed) findings.add('warning', 'open-callback', callback.whole, 'This callback has no closing ).')
  for (const { script } of [scriptCallOf(callback)].flat()) {
    if (script.text.length > NAME_LIMIT) {
      findings.add('error', 'long-script-name', script, `No script can have a name of over ${NAME_LIMIT} characters.`)
    } else if (!/^gui_/i.test(script.text)) {
      const message = `The server runs only scripts that start with gui_, and not ${script.text}.`
      findings.add('warning', 'script-prefix', script, message)
    }
  }
}
