import { basename, dirname, resolve } from 'node:path'
import { CAMPAIGN_FILE, findPath, plainDisk } from '@modbuild/archives'
import { findConfig } from '@modbuild/config'
import { type Target, usageError } from '@modbuild/contract'
import { globOf, inDiskCase } from '@modbuild/files'
import { gameProfile, kindOf } from '@modbuild/games'
import { type OpenProject, projectOfTarget, type Setup, scriptOptions, withSurroundings } from '@modbuild/workspace'
import { gameOfFolder, MODULE_INFO } from '../inspect/module-folder.ts'

const LIKE_A_PATH = /[/\\]|^\.+$/

function markOf(folder: string): string | undefined {
  return [MODULE_INFO, CAMPAIGN_FILE].find((name) => findPath(folder, name, plainDisk))
}

/**
 * Gives the module or campaign folder that the words after `watch` stand for, if they stand for one. In a project, a
 * plain word is always a target.
 */
export function toolsetFolder({ root }: Setup, words: readonly string[]): string | undefined {
  if (words.length > 1 || (!LIKE_A_PATH.test(words[0] ?? '') && findConfig(root) !== undefined)) return undefined
  const folder = resolve(root, words[0] ?? '.')
  if (kindOf(folder) === 'folder' && markOf(folder)) return inDiskCase(folder)
  if (!/[/\\]|\.mod$/i.test(words[0] ?? '')) return undefined
  const hint = `It must hold ${MODULE_INFO} or ${CAMPAIGN_FILE}. In the toolset, save the module as a folder.`
  throw usageError('not-a-folder', `"${words[0]}" is not the folder of a module or a campaign.`, hint)
}

/**
 * Makes a project that compiles the scripts of a toolset's folder in place. Its root is the folder above, because NWN2
 * loads subfolders too, and would take a backup for the real file.
 */
export function inPlaceProject(setup: Setup, folder: string): OpenProject {
  const root = dirname(folder)
  const game = setup.game ?? gameOfFolder(folder)
  const usualUserDir = /^(modules|campaigns)$/i.test(basename(root)) ? dirname(root) : undefined
  const settings = withSurroundings({ ...setup, game, userDir: setup.userDir ?? usualUserDir })
  const { features, install } = gameProfile(game)
  const scriptsIn = (path: string): string => `${globOf(root, path)}/${features.nestedFolders ? '**/' : ''}*.nss`
  const loose = typeof settings.userDir === 'string' && findPath(settings.userDir, install.loose, plainDisk)
  const target: Partial<Target> = {
    name: 'scripts',
    // The module names the haks and the campaign, in which its includes may be.
    sources: [scriptsIn(folder), `${globOf(root, folder)}/${markOf(folder) ?? MODULE_INFO}`],
    includeDirs: loose ? [scriptsIn(loose)] : [],
    inPlace: true,
    settings: { scripts: { ...scriptOptions(setup), lints: false }, packsTestNames: true },
  }
  const opened = projectOfTarget(setup, target, settings, root)
  return { ...opened, recipe: { ...opened.recipe, only: 'scripts' } }
}
