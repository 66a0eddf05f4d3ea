import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { usageError } from '@modbuild/contract'
import type { Host } from '@modbuild/workspace'
import { packOwnPackage } from './own-package.ts'

export type CiService = 'github' | 'gitlab'

/** Each service's template, and the paths of its files from the top of a repository. */
export const CI_FILES = {
  github: { template: 'workflow.yml', workflow: '.github/workflows/modbuild.yml', tarball: '.github/modbuild.tgz' },
  gitlab: { template: 'gitlab-ci.yml', workflow: '.gitlab/modbuild.yml', tarball: '.gitlab/modbuild.tgz' },
} as const

/** What differs between one project's workflow and another's. The keys are those in the file. */
export interface WorkflowSettings {
  readonly MODBUILD_PACKAGE?: string
  readonly PROJECT?: string
  readonly GAME_DATA?: string
  readonly stage?: string
}

const SETTING = /^( +)(MODBUILD_PACKAGE|PROJECT|GAME_DATA|stage): (.*)$/gm

/** The text of a workflow. A setting that is not given keeps the template's value. */
function workflowText({ packageRoot }: Host, service: CiService, settings: WorkflowSettings = {}): string {
  const template = readFileSync(join(packageRoot, 'templates', CI_FILES[service].template), 'utf8')
  return template.replace(SETTING, (line: string, indent: string, key: keyof WorkflowSettings): string => {
    const value = settings[key]
    if (value?.includes('$')) {
      throw usageError(
        'bad-call',
        `"${value}" has a $, which CI would read as a variable.`,
        'In a URL, write it as %24.',
      )
    }
    return value === undefined ? line : `${indent}${key}: ${JSON.stringify(value)}`
  })
}

/** A workflow, by its path from the top of the repository. Unless it names another source, a copy of modbuild comes too. */
export function workflowFiles(host: Host, service: CiService, settings: WorkflowSettings = {}): Map<string, Buffer> {
  const { workflow, tarball } = CI_FILES[service]
  const { MODBUILD_PACKAGE = `./${tarball}` } = settings
  const files = new Map<string, Buffer>()
  files.set(workflow, Buffer.from(workflowText(host, service, { ...settings, MODBUILD_PACKAGE })))
  if (MODBUILD_PACKAGE === `./${tarball}`) files.set(tarball, packOwnPackage(host))
  return files
}

/** The settings of a workflow that is there already, and whether they are all that sets it apart from the template. */
export async function readWorkflow(
  host: Host,
  service: CiService,
  text: string,
): Promise<{ settings: WorkflowSettings; isPlain: boolean }> {
  const { parseDocument } = await import('yaml')
  const lines = text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n')
  const entries = Array.from(lines.matchAll(SETTING), ([, , key, value]) => {
    const { errors, contents } = parseDocument(value)
    return [key, errors.length === 0 ? contents?.toJSON() : undefined]
  })
  const blank = (each: string): string => each.replace(SETTING, '$1$2')
  return {
    settings: Object.fromEntries(entries.filter(([, value]) => value && typeof value === 'string')),
    isPlain: blank(lines) === blank(workflowText(host, service)),
  }
}
