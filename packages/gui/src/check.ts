import { type Diagnostic, DiagnosticList, NameIndex, suggesting } from '@modbuild/contract'
import data from '../../../schemas/nwn2-gui.json' with { type: 'json' }
import { type Callback, callbacksIn, isEvent, isReference, scriptCallOf } from './callback.ts'
import { attributeOf, type Element, namesIn, placeOf, type Screen, type Token } from './screen.ts'

const NAME_LIMIT = 32

const LIST_REFERENCE = new RegExp(`^(?:${data.listReferences.join('|')}):([^.]+)`, 'i')

/** Finds all that can be told from the one file. */
export function checkScreen(screen: Screen, fileName: string): Diagnostic[] {
  const findings = new DiagnosticList()
  const names = namesIn(screen)
  const index = new NameIndex(names)
  // Without one the file holds styles, which are incomplete by design.
  const hasScene = screen.elements.some(({ key }) => key === 'uiscene')
  const needName = (at: Token, name: string): void => {
    if (name === '' || names.has(name.toLowerCase())) return
    const message = `Nothing in this screen is named "${name}".`
    const suggestion = suggesting(name, index.nearest(name.toLowerCase()))
    findings.warn('gui/unknown-object', message, { ...placeOf(screen, at), ...suggestion })
  }
  for (const element of screen.elements) {
    checkRepeats(screen, element, findings)
    checkNumbering(screen, element, findings)
    if (hasScene) checkNeeds(screen, element, findings)
    const node = element.key === 'uisubnode' && element.attributes.find(({ key }) => key === 'node')
    if (node) needName(node.value, node.value.text)
  }
  for (const callback of callbacksIn(screen)) {
    if (screen.damagedLines.has(screen.source.locate(callback.whole.start).line)) continue
    checkCallback(screen, callback, findings)
    const [first, second] = callback.args
    // A second argument can name another screen to look in.
    if (data.objectCallbacks.includes(callback.key) && first && !second && !isReference(first)) {
      needName(first, first.text)
    }
    for (const argument of callback.args) needName(argument, LIST_REFERENCE.exec(argument.text)?.[1] ?? '')
  }
  return [...screen.problems, ...findings.all, ...checkFileName(fileName)]
}

/** A name that is too long even without its extension is refused elsewhere, for every kind of resource. */
function checkFileName(fileName: string): Diagnostic[] {
  if (fileName.length <= NAME_LIMIT || fileName.length > NAME_LIMIT + '.xml'.length) return []
  const message = `With its extension "${fileName}" has over ${NAME_LIMIT} characters, which may be too many to load.`
  return [{ severity: 'warning', code: 'gui/long-file-name', message }]
}

function checkRepeats(screen: Screen, { attributes }: Element, findings: DiagnosticList): void {
  const seen = new Map<string, Token>()
  for (const attribute of attributes) {
    const { key, name } = attribute
    const first = seen.get(key) ?? name
    seen.set(key, first)
    if (first === name) continue
    const message = `${name.text} is given twice, so the screen will not load.`
    const hint = isEvent(attribute) ? 'To run several callbacks, number the events from 0.' : undefined
    const related = [{ ...placeOf(screen, first), message: 'The other one is here.' }]
    findings.error('gui/repeated-attribute', message, { ...placeOf(screen, name), hint, related })
  }
}

/** The order is `OnX`, `OnX0`, `OnX1` and so on, and the first of those may be left out. */
function checkNumbering(screen: Screen, { attributes }: Element, findings: DiagnosticList): void {
  const counts = new Map<string, number>()
  const settled = new Set<string>()
  for (const { key, name } of attributes.filter(isEvent)) {
    const [, event, digits] = /^(\D*)(\d*)/.exec(key) as RegExpExecArray
    if (settled.has(event) || settled.has(key)) continue
    const count = counts.get(event) ?? 0
    if (digits === '' ? count > 0 : Number(digits) !== count) {
      const wanted = `${name.text.slice(0, event.length)}${count}`
      const message = `Expected ${wanted} here: events are numbered from 0, in order.`
      findings.warn('gui/event-order', message, placeOf(screen, name))
      settled.add(event)
    } else if (digits !== '') {
      counts.set(event, count + 1)
      settled.add(key)
    }
  }
}

function checkNeeds(screen: Screen, element: Element, findings: DiagnosticList): void {
  const { name, key, attributes, children } = element
  const lacks = (message: string): void =>
    findings.add({ severity: 'info', code: 'gui/incomplete', message, ...placeOf(screen, name) })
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

function checkCallback(screen: Screen, callback: Callback, findings: DiagnosticList): void {
  const { isClosed, whole } = callback
  if (!isClosed) findings.warn('gui/open-callback', 'This callback has no closing ).', placeOf(screen, whole))
  for (const { script } of [scriptCallOf(callback)].flat()) {
    const place = placeOf(screen, script)
    if (script.text.length > NAME_LIMIT) {
      findings.error('gui/long-script-name', `No script can have a name of over ${NAME_LIMIT} characters.`, place)
    } else if (!/^gui_/i.test(script.text)) {
      const message = `The server runs only scripts that start with gui_, and not ${script.text}.`
      findings.warn('gui/script-prefix', message, place)
    }
  }
}
