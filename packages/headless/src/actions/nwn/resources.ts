// The mod's files as scripts read them, and scripts that are compiled while the mod runs.
import { gameProfile } from '@modbuild/games'
import { Unit } from '@modbuild/nwscript'
import type { Script } from '@modbuild/nwscript/vm'
import { isBinaryGff } from '../../mod-data.ts'
import { CompileError } from '../../scripts.ts'
import { NotModelled } from '../../state/calls.ts'
import type { Actions, World } from '../../world.ts'

/** These are in the order of the game's `RESMAN_FILE_CONTENTS_FORMAT_` constants. */
const FORMATS = ['latin1', 'base64', 'hex'] as const

export function extensionOfType({ scripts }: World, type: number): string {
  return gameProfile(scripts.settings.game).extensions.get(type) ?? ''
}

function contentsOf(world: World, resref: string, extension: string): Buffer | undefined {
  const { files, settings } = world.scripts
  const name = `${resref.toLowerCase()}.${extension}`
  if (extension === 'nss') return files.source(name)?.bytes
  const [file] = files.resources([name])
  const isUnbuilt = file
    ? gameProfile(settings.game).gffExtensions.has(extension) && !isBinaryGff(file.bytes)
    : extension === 'ncs' && world.load(resref)
  if (isUnbuilt) throw new NotModelled(`The test world has only the source of ${name}, and not its bytes.`)
  return file?.bytes
}

/** Gives the compiler's message if there is no script. */
function compile(world: World, name: string, text: string, isWrapped: number): Script | string {
  const { scripts } = world
  const source = Buffer.from(isWrapped ? `void main() { ${text}\n}` : text, 'latin1')
  try {
    const unit = new Unit(`modbuild:${name}.nss`, source, { encoding: scripts.encoding })
    return scripts.compile(name, unit) ?? `${name}.nss has no main or StartingConditional.`
  } catch (error) {
    if (!(error instanceof CompileError)) throw error
    return world.encode(error.message.replace(/^modbuild:/, ''))
  }
}

export const resourceActions: Actions = {
  ResManGetFileContents: ({ world }, resref: string, type: number, format: number = 0): string => {
    const extension = extensionOfType(world, type)
    const bytes = contentsOf(world, resref, extension)
    if (!bytes) world.noteMissing(`${resref}.${extension}`)
    return bytes?.toString(FORMATS[format] ?? 'latin1').split('\0', 1)[0] ?? ''
  },
  CompileScript: ({ world }, name: string, text: string, isWrapped: number): string => {
    const script = compile(world, name.toLowerCase(), text, isWrapped)
    if (typeof script === 'string') return script
    world.compiled.set(name.toLowerCase(), script)
    return ''
  },
  ExecuteScriptChunk: ({ world }, text: string, self: number, isWrapped: number): string => {
    const script = compile(world, 'chunk', text, isWrapped)
    if (typeof script === 'string') return script
    world.run(script, { self })
    return ''
  },
}
