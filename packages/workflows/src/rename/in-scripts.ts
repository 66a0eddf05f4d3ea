import { fileNameOf, groupBy, type Place, RESOURCE, stemOf } from '@modbuild/contract'
import type { NamedThing } from '@modbuild/nwscript/editor'
import { type Draft, placeKey } from './draft.ts'

/** Matches what stands between the quotes of a string. */
const QUOTED = /(?<=^[rR]?").+(?="$)/g
const HAS_FILE = /\.(are|ut[a-z])$/

/** Changes the strings that scripts give as the name of a resource, a tag or a quest. */
export async function renameInScripts(draft: Draft): Promise<void> {
  const { mod, subject } = draft
  const things = await mod.thingsNamed(subject.from)
  const defined = (await mod.factsOf(subject.from)).definitions.filter((one) => !subject.is(one))
  const namesakes = defined.filter(({ kind, name }) => kind === RESOURCE && HAS_FILE.test(name))
  const isAnyResource = ({ kind, name }: NamedThing): boolean => kind === RESOURCE && name.endsWith('.*')
  const hasResref = subject.kind === 'blueprint' || subject.kind === 'area'
  const isIt = (thing: NamedThing): boolean =>
    subject.is(thing) || (isAnyResource(thing) && hasResref && namesakes.length === 0)
  const isAnother = (thing: NamedThing): boolean =>
    isAnyResource(thing)
      ? !hasResref && namesakes.length > 0
      : defined.some(({ kind, name }) => kind === thing.kind && name === thing.name && !kind.endsWith(' variable'))

  for (const { place } of things.filter((thing) => !thing.literal && isIt(thing))) {
    draft.refuse(place, `The name "${subject.from}" is put together from parts here.`)
  }
  const spelt = things.filter(({ literal }) => literal)
  for (const group of groupBy(spelt, ({ literal }) => placeKey(literal as Place)).values()) {
    const [literal, use, other] = [group[0].literal as Place, group.find(isIt), group.find(isAnother)]
    if (!use) {
      const isKnown = (thing: NamedThing): boolean =>
        !thing.kind.endsWith(' variable') && thing.kind !== subject.kind && !(hasResref && isAnyResource(thing))
      if (group.some(isKnown)) draft.others.push(literal)
    } else if (other) {
      const what = other.kind === RESOURCE ? other.name.replace(/\.\*$/, "'s resref") : `the ${other.kind}`
      const message = `This string names the ${subject.kind}, and also ${what}, which keeps its name.`
      draft.refuse(literal, message, 'Give each of the two a string of its own, and run the command again.')
    } else if (!mod.files.has(literal.file as string)) {
      draft.refuse(use.place, `The name comes from ${literal.file}, which is not a part of the project.`)
    } else {
      await draft.inFile(literal.file as string, (): void => {
        if (!draft.replaceAt(literal, QUOTED)) draft.refuse(literal, 'This string has an unusual form.')
      })
    }
  }
  if (subject.kind === 'script') refuseForeignIncludes(draft)
}

/** The includes of the game and of haks name each other, and get the mod's file where it has one of that name. */
function refuseForeignIncludes(draft: Draft): void {
  const { mod, subject } = draft
  const units = new Set(mod.scripts().flatMap(({ expansion }) => [...expansion.names.keys()]))
  for (const name of [subject.from, subject.to]) {
    const includer = [...units].find(
      ({ path, tree }) => !mod.files.has(path) && tree.sections.some(({ include }) => include?.key === name),
    )
    if (!includer) continue
    const script = stemOf(fileNameOf(includer.path.replaceAll(':', '/')))
    const message = `"${script}" is not a part of the project, and includes "${name}". It would get another file.`
    draft.refuse({}, message, name === subject.to ? 'Choose another name.' : `Copy "${script}" into the project first.`)
  }
}
