import { basename, join, resolve } from 'node:path'
import { absolutePath, type NwsyncConfig, selectTargets } from '@modbuild/config'
import { type Diagnostic, type Target, usageError, withUsed } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import type { OpenProject, Setup } from '@modbuild/workspace'
import { isPlainName, MANIFEST_FILE, SUMS_FILE } from './manifest.ts'
import { UUID_V4 } from './nwsync/content.ts'
import { findVersion, parseVersion } from './version.ts'

export interface ReleaseFlags {
  readonly out?: string
  readonly version?: string
  readonly since?: string
  readonly nwsync?: string
  readonly nwsyncModule?: boolean
  readonly nwsyncUuid?: string
  readonly nwsyncFileLimit?: number
}

/** All that is settled before anything is built. Paths are absolute. */
export interface ReleasePlan {
  readonly name: string
  readonly version: string
  readonly folder: string
  /** Where a release goes without `--out`. */
  readonly usualFolder: string
  readonly zipName: string
  /** The outputs that are single files. */
  readonly archiveNames: readonly string[]
  readonly nwsync?: NwsyncConfig
  readonly diagnostics: readonly Diagnostic[]
}

export type OutputTarget = Target & { readonly out: string }

export function hasOutput(target: Target): target is OutputTarget {
  return target.out !== undefined
}

export function isFolderOutput({ out }: OutputTarget): boolean {
  return out.endsWith('/')
}

export function planRelease(
  { root: cwd }: Setup,
  opened: OpenProject,
  words: readonly string[],
  flags: ReleaseFlags,
): ReleasePlan {
  const { config: loaded, project } = opened
  const targets = withUsed(project, selectTargets(loaded, words).targets).filter(hasOutput)
  if (targets.length === 0) throw usageError('nothing-to-release', 'None of these targets has an "out" to release.')

  const given = flags.version === undefined ? undefined : parseVersion(flags.version)
  if (flags.version !== undefined && given === undefined) {
    const hint = 'Use up to 64 letters, digits, ".", "_", "+" and "-", as in --version 1.2.0.'
    throw usageError('bad-version', `"${flags.version}" cannot be a release's version.`, hint)
  }
  const { version, diagnostics } = given === undefined ? findVersion(project.root) : { version: given, diagnostics: [] }

  const name = loaded.release?.name ?? nameOf(targets)
  const zipName = `${name}-${version}.zip`
  const archiveNames = targets.filter((target) => !isFolderOutput(target)).map(({ out }) => basename(out))
  const names = [...archiveNames, zipName, MANIFEST_FILE, SUMS_FILE].map((file) => file.toLowerCase())
  const unfit = names.find((file, index) => names.indexOf(file) < index || !isPlainName(file))
  if (unfit !== undefined) {
    const cause = isPlainName(unfit) ? 'two files named' : 'a file with the unfit name'
    throw usageError(
      'same-out',
      `The release would have ${cause} "${unfit}".`,
      'Rename an output, or name the targets.',
    )
  }

  const usualFolder = resolve(project.root, loaded.outDir ?? 'dist', 'release')
  const folder = flags.out === undefined ? usualFolder : resolve(cwd, flags.out)
  const holder = project.targets.find(({ out }) => out?.endsWith('/') && join(resolve(project.root, out)) === folder)
  if (holder) {
    throw usageError(
      'same-out',
      `The target "${holder.name}" writes to ${folder}.`,
      'Release to another folder with --out.',
    )
  }
  return {
    name,
    version,
    folder,
    usualFolder,
    zipName,
    archiveNames,
    nwsync: nwsyncOf(cwd, opened, flags),
    diagnostics,
  }
}

/** The name is never that of the project's folder, which differs from one checkout to the next. */
function nameOf(targets: readonly OutputTarget[]): string {
  const isGeneric = ({ out }: OutputTarget): boolean => /^(override|tslpatchdata|\.*)$/i.test(basename(out))
  const rank = (target: OutputTarget): number =>
    isGeneric(target) ? 4 : [/\.mod$/i, /\/$/, /(?<!\.tlk)$/i, /$/].findIndex((kind) => kind.test(target.out))
  const [main] = targets.toSorted((a, b) => rank(a) - rank(b))
  if (isGeneric(main)) return main.name
  return isFolderOutput(main) ? basename(main.out) : basename(main.out).replace(/(?<=.)\.\w+$/, '')
}

function nwsyncOf(
  cwd: string,
  { config: loaded, project }: OpenProject,
  flags: ReleaseFlags,
): NwsyncConfig | undefined {
  const { root, settings } = project
  const key = loaded.release?.nwsync
  const config = typeof key === 'string' ? { dir: key } : key
  const dir =
    flags.nwsync === undefined ? config && absolutePath(config.dir, root, process.env) : resolve(cwd, flags.nwsync)
  if (dir === undefined) {
    if ((flags.nwsyncModule ?? flags.nwsyncUuid ?? flags.nwsyncFileLimit) === undefined) return undefined
    throw usageError('nwsync', 'There is no NWSync repository to write.', 'Name its folder with --nwsync.')
  }
  if (!profileOf(settings).features.nwsync)
    throw usageError('nwsync', `Only NWN:EE has NWSync, and the game is ${settings.game}.`)
  const uuid = flags.nwsyncUuid ?? config?.uuid
  if (uuid !== undefined && !UUID_V4.test(uuid)) throw usageError('nwsync', `"${uuid}" is not a UUID of version 4.`)
  const withModule = flags.nwsyncModule ?? config?.withModule
  return { ...config, dir, uuid, withModule, fileLimit: flags.nwsyncFileLimit ?? config?.fileLimit }
}
