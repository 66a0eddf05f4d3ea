// Copies of objects, their UUIDs, and objects and blueprints as JSON.
import { isInputError } from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import { type GffStruct, readGff, writeGff } from '@modbuild/gff'
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { extensionOfObject, fill, typeOfExtension } from '../../blueprints.ts'
import { dumpValue, isMap, type JsonValue, parseValue } from '../../json-value.ts'
import { idOf, type Location } from '../../objects.ts'
import { NotModelled } from '../../state/calls.ts'
import { canBeCopied, copyOf } from '../../state/copies.ts'
import { partOf } from '../../state/fields.ts'
import { place } from '../../state/inventory.ts'
import { savedStruct } from '../../state/saved-struct.ts'
import type { Actions, World } from '../../world.ts'
import { type Json, json } from '../json.ts'
import { randomUuid } from '../maths.ts'
import { extensionOfType } from './resources.ts'

/** Scale and speed start at 1, and the other transforms at 0. */
const STARTS_AT_ONE = [10, 40]

function gffExtensionOf(world: World, type: number): string | undefined {
  const extension = extensionOfType(world, type)
  return gameProfile(world.scripts.settings.game).gffExtensions.has(extension) ? extension : undefined
}

function jsonOf(root: GffStruct, extension: string): Json {
  return json(
    parseValue(writeGff({ fileType: extension.toUpperCase().padEnd(4), version: 'V3.2', root }, 'json').toString()),
  )
}

function structOf(value: JsonValue): GffStruct | undefined {
  try {
    return readGff(Buffer.from(dumpValue(value)), 'json').root
  } catch (error) {
    if (isInputError(error)) return undefined
    throw error
  }
}

function transformOf(world: World, id: number, transform: number, scope: number): number {
  return Number(
    world.objects.get(id)?.state.get(`transform ${transform} ${scope}`) ?? STARTS_AT_ONE.includes(transform),
  )
}

export const templateActions: Actions = {
  CopyObject: ({ world }, id: number, location: Location, owner: number, tag: string, withState: number): number => {
    const source = world.objects.get(id)
    if (!canBeCopied(source)) return OBJECT_INVALID
    const copy = copyOf(world, source, Boolean(withState))
    if (tag) copy.tag = tag
    return idOf(place(world, copy, location, owner))
  },
  GetObjectUUID: ({ world }, id: number): string => {
    const object = world.objects.get(id)
    return object && id !== world.module ? partOf(object, 'uuid', () => randomUuid(world)) : ''
  },
  ForceRefreshObjectUUID: ({ world }, id: number): void =>
    void world.objects.get(id)?.state.set('uuid', randomUuid(world)),
  GetObjectByUUID: ({ world }, uuid: string): number =>
    idOf(world.objects.where(({ state }) => state.get('uuid') === uuid)[0]),
  GetObjectVisualTransform: ({ world }, id: number, transform: number, _current: number, scope: number = 0): number =>
    transformOf(world, id, transform, scope),
  SetObjectVisualTransform: ({ world }, id: number, transform: number, value: number, ...rest: number[]): number => {
    const scope = rest[3] ?? 0
    const old = transformOf(world, id, transform, scope)
    world.objects.get(id)?.state.set(`transform ${transform} ${scope}`, value)
    return old
  },

  TemplateToJson: ({ world }, resref: string, type: number): Json => {
    const extension = gffExtensionOf(world, type)
    const [root] = extension ? world.data.gffs([`${resref}.${extension}`]) : []
    if (extension && !root) world.noteMissing(`${resref}.${extension}`)
    return extension && root ? jsonOf(root, extension) : json(undefined, 'There is no such template.')
  },
  JsonToTemplate: ({ world }, { value }: Json, resref: string, type: number): boolean => {
    const [extension, struct] = [gffExtensionOf(world, type), structOf(value)]
    const name = `${resref.toLowerCase()}.${extension}`
    world.data.templates.delete(name)
    return !!extension && !!struct && !!world.data.templates.set(name, struct)
  },
  ObjectToJson: ({ world }, id: number, withState: number): Json => {
    const object = world.objects.get(id)
    if (object?.isArea) throw new NotModelled('The test world cannot save an area.')
    const extension = object && extensionOfObject(object)
    if (!object || !extension) return json(undefined, 'This object cannot be saved.')
    return jsonOf(savedStruct(world, object, Boolean(withState)), extension)
  },
  JsonToObject: ({ world }, { value }: Json, location: Location, owner: number): number => {
    const type = typeOfExtension(
      String(isMap(value) && value.get('__data_type'))
        .trim()
        .toLowerCase(),
    )
    const struct = type && structOf(value)
    return struct
      ? idOf(place(world, fill(world, world.objects.create({ type }), struct), location, owner))
      : OBJECT_INVALID
  },
}
