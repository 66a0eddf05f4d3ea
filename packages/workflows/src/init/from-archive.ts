import { basename, extname, join, resolve } from 'node:path'
import { plainDisk } from '@modbuild/archives'
import { usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GameId, gameProfile, kindOf } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { inputPath, type Setup } from '@modbuild/workspace'
import { stringify } from 'yaml'
import type { FilesReport } from '../input-file.ts'
import { openDestination } from '../unpack/destination.ts'
import { openMembers, refuseResource } from '../unpack/members.ts'
import type { TextForm } from '../unpack/placement.ts'
import type { UnpackResult } from '../unpack/report.ts'
import { runUnpack } from '../unpack/run.ts'
import { reportingFaults } from '../unpack/unpack.ts'
import { CONFIG, gameDataFrom, importedProjectFiles, refuseProjectAt, writeNewFiles } from './new-files.ts'

export interface ArchiveFlags {
  readonly from: string
  readonly format?: TextForm
  readonly encoding?: string
}

export interface NewProject {
  readonly config: string
  /** The title of its game. */
  readonly title: string
  readonly out: string
}

const SOURCES = 'src'

/** Makes a project whose one target builds the archive again. */
export async function initFromArchive(
  setup: Setup,
  folder: string,
  flags: ArchiveFlags,
): Promise<(UnpackResult & NewProject) | FilesReport> {
  const archive = inputPath(setup, flags.from)
  const root = resolve(setup.root, folder)
  const encoding = flags.encoding && getEncoding(flags.encoding).name
  refuseProjectAt(root, 'Use "modbuild unpack".')
  if (root === archive || plainDisk.list(join(root, SOURCES)).length > 0) {
    throw usageError('not-empty', `"${root}" already has sources or resources in it.`, 'Name another folder.')
  }
  return reportingFaults(setup, archive, async () => {
    // Before anything is written, so that a damaged archive leaves no half of a project.
    const members = openMembers(archive, setup)
    refuseResource(archive, members)
    const isFolder = kindOf(archive) === 'folder'
    const isPacked = members.locations.has('module.ifo') && !gameProfile(members.game).features.campaigns
    const out = basename(archive) + (!isFolder ? '' : isPacked ? '.mod' : '/')
    // The patches that are written need the same game data in every build.
    const gameData = gameProfile(members.game).saintsRow && gameDataFrom(root, setup)
    writeNewFiles(root, importedProjectFiles(setup.host, configText(out, members.game, encoding, gameData)))
    const destination = await openDestination(setup, archive, { to: root })
    const result = await runUnpack(setup, { archive, members, destination, format: flags.format })
    return {
      ...result,
      config: projectPath(setup.root, join(root, CONFIG)),
      title: gameProfile(members.game).title,
      out,
    }
  })
}

function configText(out: string, game: GameId, encoding: string | undefined, gameData?: readonly string[]): string {
  const extension = extname(out).slice(1).toLowerCase()
  const name = /^(mod|nwm)$/.test(extension) ? 'module' : /^[a-z]+$/.test(extension) ? extension : 'files'
  return stringify({
    game,
    encoding,
    gameData: gameData?.length ? gameData : undefined,
    targets: { [name]: { out, sources: [`${SOURCES}/**`] } },
  })
}
