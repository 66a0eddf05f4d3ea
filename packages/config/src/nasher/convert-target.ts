import { join, relative, resolve } from 'node:path'
import { type Diagnostic, DiagnosticList, type Settings, type Target } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { settle } from '../config-error.ts'
import { portableGlob } from '../globs.ts'
import { isRooted, tidyPath, withSlashes } from '../paths.ts'
import type { Word } from './cfg-syntax.ts'
import { readCompilerFlags } from './compiler-flags.ts'
import type { NasherTargetDetails } from './details.ts'
import { filterGlob, nameGlob, pathGlob } from './nasher-globs.ts'
import type { NasherTarget } from './targets.ts'
import { splitArguments, type UserSettings } from './user-settings.ts'

export interface ConvertedTarget {
  readonly target: Target
  readonly details: NasherTargetDetails
  /** An install that the compiler's flags name, and that exists. */
  readonly gameRoot?: string
  /** Shown only when this target is built: most projects have targets for someone else's machine. */
  readonly warnings: readonly Diagnostic[]
}

/** Errors go to `findings`. */
export function convertTarget(
  source: NasherTarget,
  user: UserSettings,
  root: string,
  findings: DiagnosticList,
): ConvertedTarget {
  const { name, words } = source
  const own = new DiagnosticList()
  const isNwnsc = /(^|[/\\])nwnsc[^/\\]*$/i.test(user.word('nssCompiler')?.text ?? '')
  const flags = readCompilerFlags([...splitArguments(user.word('nssFlags')), ...words('flags')], isNwnsc, own)

  // nasher starts the compiler in its cache, so that is what a path in a flag is relative to.
  const cache = join(root, '.nasher/cache', name)
  const flagPath = ({ text }: Word): string => (isRooted(text) ? tidyPath(text) : resolve(cache, withSlashes(text)))
  const existing = (word: Word, kind: 'folder' | 'file'): string[] => {
    const path = flagPath(word)
    if (path === cache) return []
    if (kindOf(path) === kind) return [isRooted(word.text) ? path : withSlashes(relative(root, path)) || '.']
    const hint = isRooted(word.text) ? undefined : `A compiler flag's path is relative to .nasher/cache/${name}.`
    own.warn('nasher/missing-path', `There is no ${kind} "${path}", so it is not searched`, word.where(), hint)
    return []
  }
  // The slash marks each as a path and not a hak's name.
  const haks = flags.archives
    .flatMap((word) => existing(word, 'file'))
    .map((path) => (path.includes('/') ? path : `./${path}`))

  if (flags.outputDir) {
    const message = `nasher would put the compiled scripts in "${flags.outputDir.text}"; a build does not write there`
    own.warn('nasher/output-folder', message, flags.outputDir.where(), "They go into the target's file, if it has one.")
  }
  const branch = user.word('branch') ?? words('branch')[0]
  if (branch) {
    const message = `nasher would check out the branch "${branch.text}"; modbuild builds the files as they are`
    own.warn('nasher/branch', message, branch.where(), 'Switch branches yourself, if you need to.')
  }

  const skip = user.word('skipCompile')
  const userSkips = skip ? skip.text.split(';').flatMap((text) => (text ? { text, where: skip.where } : [])) : []
  const file = words('file')[0]
  const target: Target = {
    name,
    out: file && tidyPath(file.text),
    sources: words('include').map((word) => pathGlob(word, own)),
    exclude: words('exclude').map((word) => pathGlob(word, own)),
    includeDirs: flags.includeDirs.flatMap((word) => existing(word, 'folder')),
    omit: words('filter').map((word) => filterGlob(word, own)),
    uses: [],
    onDuplicate: user.word('onMultipleSources')?.text.toLowerCase() === 'error' ? 'error' : 'first',
    onBadName: 'skip',
    followLinks: false,
    settings: {
      scripts: {
        optimize: flags.optimize,
        debug: flags.debug,
        skip: [...userSkips, ...words('skipCompile')].map((word) => nameGlob(word, own)),
        haks: haks.length > 0,
        ...(isNwnsc || flags.extensions ? { dialect: 'nwnsc' } : {}),
      },
      module: moduleSettings(source, user, findings),
      ...(haks.length > 0 ? { haks } : {}),
    },
  }

  const details: NasherTargetDetails = {
    description: words('description')[0]?.text,
    rules: source.rules.map(({ pattern, folder }) => ({
      pattern: portableGlob(pattern.text),
      folder: tidyPath(folder.text),
    })),
    scriptOutputDir: flags.outputDir && flagPath(flags.outputDir),
    branch: branch?.text,
  }
  const gameRoot = flags.gameRoot && existing(flags.gameRoot, 'folder').map((path) => resolve(root, path))[0]
  return { target, details, gameRoot, warnings: settle(own) }
}

/** As in nasher, a user's setting beats nasher.cfg. */
function moduleSettings({ words }: NasherTarget, user: UserSettings, findings: DiagnosticList): Settings {
  const [name, description, version] = (['modName', 'modDescription', 'modMinGameVersion'] as const).map(
    (key): Word | undefined => user.word(key) ?? words(key)[0],
  )
  const isVersion = version !== undefined && /^\d+(\.\d+){1,3}$/.test(version.text)
  if (version && !isVersion) {
    const message = `"${version.text}" is ignored: a game version is two to four numbers with dots, such as "1.89"`
    findings.warn('config/bad-value', message, version.where())
  }
  return {
    ...(name && { name: name.text }),
    ...(description && { description: description.text }),
    ...(isVersion && { minGameVersion: version.text }),
    areaList: user.boolean('removeUnusedAreas', true) ? 'rebuild' : 'keep',
    roundFloats: 4,
  }
}
