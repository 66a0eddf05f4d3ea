import { hash } from 'node:crypto'
import { type Diagnostic, InputError, type Location } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { findField, type GffStruct, hakList, readGff, textOptions, writeGff } from '@modbuild/gff'
import { openOutput, type Resources } from '../resources.ts'
import { NWSYNC_GAME } from './format.ts'
import { inReferenceLayout } from './reference-layout.ts'
import { inReferenceOrder } from './reference-order.ts'

/** What one manifest serves. */
export interface NwsyncContent {
  readonly resources: Resources
  readonly name: string
  readonly description: string
  /** Present if the module's own content is included. */
  readonly uuid?: string
  readonly diagnostics: readonly Diagnostic[]
}

export interface ContentOptions {
  readonly withModule?: boolean
  readonly uuid?: string
  readonly encoding?: string
  /** The absolute path of a hak or talk table that the module names, given with its extension. */
  find(fileName: string): string | undefined
}

export const UUID_V4 = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/i

const MODULE_INFO = 'module.ifo'

/**
 * `outputs` are absolute paths, strongest first. A module among them stands for its haks and talk table, as the game
 * would load them. Without one, all are served.
 */
export function nwsyncContent(outputs: readonly string[], options: ContentOptions): NwsyncContent {
  const open = (path: string): Resources => openOutput(path, NWSYNC_GAME)
  const opened = outputs.map(open)
  const module = opened.find((resources) => resources.has(MODULE_INFO))
  const location = module?.get(MODULE_INFO)
  if (!module || !location) {
    if (options.withModule)
      throw new InputError('nwsync/no-module', 'NWSync is to hold the module, but no target is one.')
    return { resources: layered(opened), name: '', description: '', diagnostics: [] }
  }
  const bytes = readLocation(location, MODULE_INFO)
  const info = readGff(bytes)
  const { root } = info
  const table = stringOf(root, 'Mod_CustomTlk').toLowerCase()
  const needed = [
    ...(table ? [`${table.replace(/\.tlk$/, '')}.tlk`] : []),
    ...hakList(bytes, MODULE_INFO).map((name) => `${name.replace(/\.hak$/, '')}.hak`),
  ]
  const layers = needed.map((fileName: string): Resources => {
    const path = options.find(fileName)
    if (path !== undefined) return open(path)
    throw new InputError(
      'nwsync/missing',
      `The module needs ${fileName}, which is neither in this release nor installed.`,
      {
        hint: 'Release the target that builds it too, or give --user-dir the folder that holds hak/ and tlk/.',
      },
    )
  })
  const { encoding } = textOptions({ encoding: options.encoding })
  const [name, description] = ['Mod_Name', 'Mod_Description'].map((label: string): string => {
    const texts = findField(root, label, 'cexolocstring')?.value.texts ?? []
    return encoding.decode(
      Buffer.from((texts.find(({ language }) => language === 0) ?? texts[0])?.text ?? '', 'latin1'),
    )
  })
  if (!options.withModule) return { resources: layered(layers), name, description, diagnostics: [] }

  const { uuid, diagnostics } = chooseUuid(root, name, options.uuid)
  // The haks' content is in the manifest, so the game must not look for them.
  const hakField = findField(root, 'Mod_HakList', 'list') ? 'Mod_HakList' : 'Mod_Hak'
  const ordered = inReferenceOrder(info, hakField, { label: 'Mod_UUID', type: 'cexostring', value: uuid })
  const edited = inReferenceLayout(writeGff(ordered))
  // nwn_nwsync_write states the size from before the edit, so that is what the game is used to.
  const replacement = new Map([[MODULE_INFO, { path: location.path, size: bytes.length, read: (): Buffer => edited }]])
  return { resources: layered([replacement, ...layers, module]), name, description, uuid, diagnostics }
}

function stringOf(root: GffStruct, label: string): string {
  return findField(root, label, 'cexostring')?.value.trim() ?? ''
}

function layered(strongestFirst: readonly Resources[]): Resources {
  return new Map<string, Location>(strongestFirst.toReversed().flatMap((layer) => [...layer]))
}

function chooseUuid(root: GffStruct, name: string, given?: string): { uuid: string; diagnostics: Diagnostic[] } {
  const own = stringOf(root, 'Mod_UUID').toLowerCase()
  const uuid = given?.toLowerCase() ?? own
  if (own !== '' && uuid !== own) {
    throw new InputError('nwsync/uuid', `The module's Mod_UUID is ${own}, and cannot be changed to ${uuid}.`)
  }
  if (UUID_V4.test(uuid)) return { uuid, diagnostics: [] }
  if (uuid !== '') throw new InputError('nwsync/uuid', `The module's UUID, "${uuid}", is not one of version 4.`)
  const digits = hash('sha256', `${name}\0${stringOf(root, 'Mod_Tag')}`)
  const made = digits.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')
  const message = `The module has no Mod_UUID, so ${made} was made from its name and tag.`
  const hint = "Players' games know the module by it. Put it in module.ifo, so that it outlasts a change of name."
  return { uuid: made, diagnostics: [{ severity: 'warning', code: 'nwsync/no-uuid', message, hint }] }
}
