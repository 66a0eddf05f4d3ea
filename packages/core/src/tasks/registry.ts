import {
  ConfigError,
  fileNameOf,
  hashOf,
  InputError,
  isInputError,
  type Plugin,
  type Reviser,
  type Rule,
  type Scanner,
  type Target,
  type TargetFormat,
  type Task,
  type TaskContext,
} from '@modbuild/contract'

export interface RegisteredTask {
  /** The name as `plugin/task`. */
  readonly id: string
  readonly task: Task
  /** Some rule builds its sources with it. */
  readonly hasRule: boolean
  readonly fingerprint: string
}

/** The resource that a source stands for, and what its rule says. */
export interface Claim extends Required<Pick<Rule, 'gathers' | 'patches' | 'isPlain'>> {
  readonly name: string
  readonly plugin: Plugin | TargetFormat
  readonly task: RegisteredTask
}

/** Builds the sources that no plugin claims. */
const copyPlugin: Plugin = {
  name: 'core',
  version: '1',
  rules: [
    {
      claim: (fileName: string): string => fileName,
      isPlain: true,
      task: {
        name: 'copy',
        shared: true,
        run: (context: TaskContext, path: string): void => context.emitFile(fileNameOf(path), path),
      },
    },
  ],
}

export function fingerprintOf(...plugins: readonly Plugin[]): string {
  return hashOf(JSON.stringify(plugins.map(({ name, version, options }) => [name, version, options]))).slice(0, 12)
}

function claimOf(rule: Rule, fileName: string, folderName: string, path: string): string | undefined {
  try {
    return rule.claim(fileName, folderName)
  } catch (error) {
    throw isInputError(error) && !error.file ? Object.assign(error, { file: path }) : error
  }
}

/** Finds tasks by name or by object, and the rule for a source. */
export class Registry {
  readonly plugins: readonly Plugin[]
  readonly revisers: readonly Reviser[]
  readonly scanners: readonly Scanner[]
  /** Changes with any plugin that has a part in linking. */
  readonly linkFingerprint: string
  readonly #tasks = new Map<Task | string, RegisteredTask>()

  constructor(plugins: readonly Plugin[]) {
    this.plugins = [...plugins, copyPlugin]
    this.revisers = plugins.flatMap(({ revisers = [] }) => revisers)
    this.scanners = plugins.flatMap(({ scanners = [] }) => scanners)
    this.linkFingerprint = fingerprintOf(...plugins.filter(({ scanners, linker }) => scanners ?? linker))
    for (const plugin of this.plugins) {
      // Scanners and revisers run inside every task that emits, so its result depends on them too.
      const fingerprint = fingerprintOf(plugin, ...plugins.filter(({ scanners, revisers }) => scanners ?? revisers))
      const formats = plugin.targetFormats ?? []
      const rules = [plugin, ...formats].flatMap((owner) => owner.rules ?? [])
      for (const task of new Set([
        ...[...rules, ...formats].map((owner) => owner.task),
        ...(plugin.tasks ?? []),
        ...(plugin.targetTasks ?? []),
      ])) {
        const hasRule = rules.some((rule) => rule.task === task)
        const registered = { id: `${plugin.name}/${task.name}`, task, hasRule, fingerprint }
        if (this.#tasks.has(registered.id)) {
          throw new InputError('plugin/duplicate-task', `Two tasks are named "${registered.id}".`)
        }
        this.#tasks.set(registered.id, registered).set(task, registered)
      }
    }
  }

  task(task: Task | string): RegisteredTask | undefined {
    return this.#tasks.get(task)
  }

  get hasResults(): boolean {
    return [...this.#tasks.values()].some(({ task }) => task.isResult)
  }

  get targetTasks(): RegisteredTask[] {
    return this.plugins
      .flatMap((plugin) => plugin.targetTasks ?? [])
      .map((task) => this.#tasks.get(task) as RegisteredTask)
  }

  /** Gives the format that a target's setting `format` names, if it has that setting. */
  formatOf({ name, settings: { format } }: Target): TargetFormat | undefined {
    if (format === undefined) return undefined
    const known = this.plugins.flatMap(({ targetFormats = [] }) => targetFormats)
    const found = known.find((candidate) => candidate.name === format)
    if (found) return found
    const names = known.map((candidate) => candidate.name)
    const hint = names.length > 0 ? `The formats are: ${names.join(', ')}.` : 'Check "game", or leave "format" out.'
    const message = `The target "${name}" has the format "${format}", which no plugin of this game writes`
    throw new ConfigError([{ severity: 'error', code: 'config/unknown-format', message, hint }])
  }

  claim(path: string, format?: TargetFormat): Claim {
    const fileName = fileNameOf(path)
    const folderName = fileNameOf(path.slice(0, Math.max(0, path.lastIndexOf('/'))))
    for (const plugin of format ? [format, ...this.plugins] : this.plugins) {
      for (const rule of plugin.rules ?? []) {
        const name = claimOf(rule, fileName, folderName, path)
        if (name === undefined) continue
        const task = this.#tasks.get(rule.task) as RegisteredTask
        const folder = format?.folderOf?.(path.toLowerCase())
        const { gathers = false, patches = false, isPlain = false } = rule
        return {
          name: (folder ? `${folder}/${name}` : name).toLowerCase(),
          plugin,
          task,
          gathers: gathers || patches,
          patches,
          isPlain,
        }
      }
    }
    throw new Error('The copy rule claims every file.')
  }
}
