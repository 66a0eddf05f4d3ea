import { type Disk, isInputError, type Settings } from '@modbuild/contract'
import { type InstallInfo, installInfo, profileOf } from '@modbuild/games'
import { type Container, erfContainer } from './containers.ts'
import { type GameData, gameDataOf, openGameData } from './game-data.ts'
import { findHaks } from './installed.ts'
import { plainDisk } from './source.ts'

export interface Survey {
  readonly gameData: readonly GameDataSurvey[]
  readonly nwscript?: string
  readonly haks: readonly HakSurvey[]
}

export interface GameDataSurvey extends InstallInfo {
  readonly path: string
  readonly form: GameData['form'] | 'missing'
  /** The strongest container comes first. */
  readonly containers: readonly ContainerSurvey[]
}

export interface ContainerSurvey {
  readonly path: string
  readonly format: Container['format']
  readonly resources?: number
  /** Says why the container cannot be read. */
  readonly problem?: string
}

export interface HakSurvey {
  readonly name: string
  /** This is absent if the hak is missing. */
  readonly found?: ContainerSurvey
}

/**
 * Opens all that the settings `gameData`, `userDir` and `haks` lead to. A damaged file is a finding here, not an
 * error. `root` is the project's folder, for haks that are given as paths.
 */
export function surveyGameData(settings: Settings, root?: string, disk: Disk = plainDisk): Survey {
  const paths = gameDataOf(settings)
  const names = (settings.haks ?? []) as readonly string[]
  let nwscript: string | undefined

  const gameData = paths.map((path): GameDataSurvey => {
    if (!disk.stat(path)) return { path, form: 'missing', containers: [] }
    const [{ form, containers }] = openGameData([path], disk, settings)
    const lookForApi = (container: Container): void => {
      if (container.locate('nwscript.nss')) nwscript ??= container.path
    }
    const surveys = containers.map((container) => surveyContainer(container, lookForApi))
    return { path, form, ...(form === 'install' ? installInfo(path) : {}), containers: surveys }
  })

  const places = { userDir: settings.userDir as string | undefined, installs: paths, root }
  const haks = findHaks(names, places, disk).map((path, index) => ({
    name: names[index],
    found: path === undefined ? undefined : surveyContainer(erfContainer(path, disk, profileOf(settings))),
  }))
  return { gameData, nwscript, haks }
}

function surveyContainer(container: Container, probe?: (container: Container) => void): ContainerSurvey {
  const { path, format } = container
  try {
    probe?.(container)
    return { path, format, resources: new Set(container.names()).size }
  } catch (error) {
    if (!isInputError(error)) throw error
    return { path, format, problem: error.file === path ? error.message : `${error.file}: ${error.message}` }
  }
}
