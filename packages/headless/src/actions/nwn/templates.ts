// Copies of objects, their UUIDs, and the mod's resources as scripts see them.
import { isInputError } from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import { readGff, writeGff } from '@modbuild/gff'
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { fill, typeOfExtension } from '../../blueprints.ts'
import { dumpValue, isMap, parseValue } from '../../json-value.ts'
import { idOf, type Location } from '../../objects.ts'
import { canBeCopied, copyOf } from '../../state/copies.ts'
import { partOf } from '../../state/fields.ts'
import { place } from '../../state/inventory.ts'
import type { Actions, World } from '../../world.ts'
import { type Json, json } from '../json.ts'
import { randomUuid } from '../maths.ts'

/** Scale and speed start at 1, and the other transforms at 0. */
const STARTS_AT_ONE = [10, 40]

function extensionOf({ scripts }: World, type: number): string {
  return gameProfile(scripts.settings.game).extensions.get(type) ?? ''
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
    const extension = extensionOf(world, type)
    const isGff = gameProfile(world.scripts.settings.game).gffExtensions.has(extension)
    const [root] = isGff ? world.data.gffs([`${resref}.${extension}`]) : []
    if (!root) return json(undefined, 'There is no such template.')
    return json(
      parseValue(writeGff({ fileType: extension.toUpperCase().padEnd(4), version: 'V3.2', root }, 'json').toString()),
    )
  },
  JsonToObject: ({ world }, { value }: Json, location: Location, owner: number): number => {
    const type = typeOfExtension(
      String(isMap(value) && value.get('__data_type'))
        .trim()
        .toLowerCase(),
    )
    try {
      const struct = type && readGff(Buffer.from(dumpValue(value)), 'json').root
      return struct
        ? idOf(place(world, fill(world, world.objects.create({ type }), struct), location, owner))
        : OBJECT_INVALID
    } catch (error) {
      if (isInputError(error)) return OBJECT_INVALID
      throw error
    }
  },
}
