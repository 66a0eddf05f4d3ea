import { basename, extname, join, resolve } from 'node:path'
import { plainDisk } from '@modbuild/archives'
import { usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GameId, gameProfile, kindOf } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { stringify } from 'yaml'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { openDestination } from '../unpack/destination.ts'
import { openMembers } from '../unpack/members.ts'
import type { TextForm } from '../unpack/placement.ts'
import { reportUnpack } from '../unpack/report.ts'
import { runUnpack } from '../unpack/run.ts'
import { CONFIG, configFiles, refuseProjectAt, writeNewFiles } from './init-files.ts'
import { reportingFaults } from './unpack.ts'

export interface InitFromFlags {
  readonly from: string
  readonly format?: TextForm
  readonly encoding?: string
}

const SOURCES = 'src'

/** Makes a project whose one target builds the archive again. */
export async function initFrom(invocation: Invocation, folder: string, flags: InitFromFlags): Promise<ExitCode> {
  const archive = inputPath(invocation, flags.from)
  const root = resolve(invocation.cwd, folder)
  const encoding = flags.encoding && getEncoding(flags.encoding).name
  refuseProjectAt(root, 'Use "modbuild unpack".')
  if (root === archive || plainDisk.list(join(root, SOURCES)).length > 0) {
    throw usageError('not-empty', `"${root}" already has sources or resources in it.`, 'Name another folder.')
  }
  return reportingFaults(invocation, archive, async (): Promise<ExitCode> => {
    // Before anything is written, so that a damaged archive leaves no half of a project.
    const members = openMembers(archive, invocation.flags.game)
    const isFolder = kindOf(archive) === 'folder'
    const isPacked = members.locations.has('module.ifo') && members.game !== 'nwn2'
    const out = basename(archive) + (!isFolder ? '' : isPacked ? '.mod' : '/')
    const files = configFiles(invocation.host, configText(out, members.game, encoding))
    writeNewFiles(root, new Map([...files, ['.gitignore', '/.modbuild/\n/dist/\n']]))
    const destination = await openDestination(invocation, archive, { to: root })
    const result = await runUnpack(invocation, { archive, members, destination, format: flags.format })
    const config = projectPath(invocation.cwd, join(root, CONFIG))
    const next = `Wrote ${config}, for ${gameProfile(members.game).title}. "modbuild" beside it builds dist/${out}.`
    return reportUnpack(invocation, result, [next])
  })
}

function configText(out: string, game: GameId, encoding: string | undefined): string {
  const extension = extname(out).slice(1).toLowerCase()
  const name = /^(mod|nwm)$/.test(extension) ? 'module' : /^[a-z]+$/.test(extension) ? extension : 'files'
  return stringify({ game, encoding, targets: { [name]: { out, sources: [`${SOURCES}/**`] } } })
}
