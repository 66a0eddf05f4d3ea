// A project has one .gitlab-ci.yml, which may hold its own jobs. Ours are in another file, which that one includes.
import { join } from 'node:path'
import { readIfPresent } from '@modbuild/games'
import { type Document, isMap, isNode, isSeq, parseAllDocuments } from 'yaml'
import { CI_FILES } from './workflow-file.ts'

export const PIPELINE = '.gitlab-ci.yml'
export const INCLUDE_ITEM: string = `- local: ${CI_FILES.gitlab.workflow}`

/** A file may have a header before its jobs. GitLab's own tags, such as `!reference`, are only warnings here. */
function parsePipeline(text: string): Document | undefined {
  const document = parseAllDocuments(text, { uniqueKeys: false }).at(-1)
  return document?.errors.length === 0 ? document : undefined
}

function listAt(text: string, key: string): unknown[] {
  const document = parsePipeline(text)
  const value = document?.get(key, true)
  try {
    return document && isNode(value) ? [value.toJS(document)].flat() : []
  } catch {
    // An alias that leads nowhere is GitLab's to report.
    return []
  }
}

function localIncludes(text: string): string[] {
  return listAt(text, 'include')
    .map((item) => (item as { local?: unknown } | null)?.local ?? item)
    .flatMap((path) => (typeof path === 'string' ? path.replace(/^\.?\//, '') : []))
}

/** GitLab refuses a whole pipeline for one job whose stage is not in its list. */
export function stageFor(top: string, pipeline: string, wanted: string = 'build'): string {
  const included = localIncludes(pipeline).map((path) => readIfPresent(join(top, path)) ?? '')
  const lists = [pipeline, ...included.reverse()].map((text) => listAt(text, 'stages').flat().map(String))
  const stages = lists.find((list) => list.length > 0)?.filter((stage) => !/^\.(pre|post)$/.test(stage)) ?? []
  return stages.find((stage) => stage.toLowerCase() === wanted.toLowerCase()) ?? stages[0] ?? wanted
}

/** Adds our file to the includes, and changes no other character. It gives nothing if it cannot do that safely. */
export function withInclude(text: string): string | undefined {
  const isDone = (each: string): boolean => localIncludes(each).includes(CI_FILES.gitlab.workflow)
  if (isDone(text)) return text
  const end = text.includes('\r\n') ? '\r\n' : '\n'
  const document = parsePipeline(text)
  const list = isMap(document?.contents) ? document.get('include', true) : undefined
  let changed: string
  if (list === undefined) {
    changed = `${text}${/(^|\n)$/.test(text) ? '' : end}${text && end}include:${end}  ${INCLUDE_ITEM}${end}`
  } else if (isSeq(list) && !list.flow && list.range) {
    const [start] = list.range
    const indent = text.slice(text.lastIndexOf('\n', start) + 1, start)
    changed = text.slice(0, start) + INCLUDE_ITEM + end + indent + text.slice(start)
  } else return undefined
  return isDone(changed) ? changed : undefined
}
