import { tempFolder } from '@modbuild/tools/rig'
import { Builder } from '../src/build/builder.ts'
import { why } from '../src/queries/why.ts'

/** Writes `name=content` for each resource. */
export const listPackager = {
  name: 'list',
  accepts: (fileName) => fileName.endsWith('.list'),
  pack(job) {
    for (const resource of job.resources) {
      job.write(Buffer.from(`${resource.name}=`))
      job.copy(resource)
      job.write(Buffer.from('\n'))
    }
  },
}

export function target(fields = {}) {
  const lists = { exclude: [], includeDirs: [], omit: [], uses: [] }
  const policy = { onDuplicate: 'error', onBadName: 'error', followLinks: true }
  return { name: 'main', out: 'out.list', sources: ['src'], settings: {}, ...lists, ...policy, ...fields }
}

/** A plugin whose one task builds `*.in` into the resource without that extension. It notes each run in `runs`. */
export function toyPlugin(run, { rule, ...fields } = {}) {
  const runs = []
  const task = {
    name: 'make',
    async run(context, input) {
      runs.push(input)
      const text = await run(context, input)
      if (text !== undefined) context.emit(input.replace(/^.*\/|\.in$/g, ''), Buffer.from(text))
    },
  }
  const claim = (fileName) => (fileName.endsWith('.in') ? fileName.slice(0, -3) : undefined)
  return { name: 'toy', version: '1', rules: [{ claim, task, ...rule }], packagers: [listPackager], runs, ...fields }
}

export const textOf = (context, path) => context.read(path).bytes.toString()

/** A project on disk, built in this process. Change `plugin`, `targets` or `settings` between builds at will. */
export function engine(files, plugin = toyPlugin(textOf), targets = [target()]) {
  const folder = tempFolder(files)
  const rig = {
    ...folder,
    plugin,
    targets,
    settings: {},
    async build(request = {}, options = {}) {
      const project = { root: folder.root, settings: rig.settings, targets: rig.targets }
      const builder = new Builder({ project, plugins: [rig.plugin], cacheDir: folder.path('.cache'), ...options })
      rig.plugin.runs.length = 0
      const report = await builder.build({ targets: rig.targets.map(({ name }) => name), ...request })
      builder.close()
      return { ...report, runs: [...rig.plugin.runs].sort(), codes: report.diagnostics.map(({ code }) => code) }
    },
    output: (name = 'out.list') => folder.read(name).toString().trimEnd().split('\n'),
    why: (name) => why(folder.path('.cache'), name).explanations.map((explanation) => explanation.why),
  }
  return rig
}
