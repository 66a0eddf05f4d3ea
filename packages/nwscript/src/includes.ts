import { type Problem, problem } from './problem.ts'
import type { Declaration, Include, Section } from './syntax/ast.ts'
import type { Unit } from './unit.ts'

/** Includes that modbuild makes itself, with when they are there. */
const OWN_INCLUDES: ReadonlyMap<string, string> = new Map([
  ['modbuild_names', 'Only a build or "modbuild test" makes it, for a target that has named rows or strings.'],
  ['modbuild_test', 'Only "modbuild test" and "modbuild run" have it. The name of a test file ends in .test.nss.'],
])

/** The official compiler's highest setting. Its default is 16. */
export const MAX_INCLUDE_DEPTH = 200

export interface Finding {
  readonly unit: Unit
  readonly problem: Problem
}

/** A script with its includes put in place. */
export interface Expansion {
  /** In the order that they are read. */
  readonly sections: readonly { readonly unit: Unit; readonly section: Section }[]
  /** Each file, the script first, with its name as it was asked for. */
  readonly names: ReadonlyMap<Unit, string>
  readonly findings: readonly Finding[]
  /** False if a file is missing, so that any name might have been declared. */
  readonly isComplete: boolean
}

/** Gives the file for a name without `.nss`. */
export type IncludeResolver = (name: string) => Unit | undefined

/** A file is read where it is first included; later mentions do nothing, unless it is still being read. */
export function expand(root: Unit, rootName: string, resolve: IncludeResolver): Expansion {
  const sections: { unit: Unit; section: Section }[] = []
  const names = new Map<Unit, string>()
  const findings: Finding[] = []
  /** Whether each file that was met is still being read. */
  const states = new Map<string, boolean>()
  let depth = 0
  let isComplete = true

  const fail = (unit: Unit, include: Include, code: string, message: string, hint?: string): void => {
    findings.push({ unit, problem: problem('error', code, include, message, hint) })
    isComplete = false
  }
  const follow = (unit: Unit, include: Include): void => {
    const { key, name } = include
    const isOpen = states.get(key)
    if (isOpen === false) return
    if (isOpen) {
      const open = [...states.keys()].filter((other) => states.get(other))
      const circle = [...open.slice(open.indexOf(key)), key].join(' → ')
      fail(unit, include, 'include-cycle', `These files include each other in a circle: ${circle}.`)
    } else if (depth >= MAX_INCLUDE_DEPTH) {
      fail(unit, include, 'too-deep', `Includes are nested more than ${MAX_INCLUDE_DEPTH} levels deep.`)
    } else {
      const found = resolve(key)
      if (found) visit(found, name, key)
      else {
        const hint = key.endsWith('.nss') ? 'Leave ".nss" out of the name.' : OWN_INCLUDES.get(key)
        fail(unit, include, 'include-not-found', `There is no script named "${name}".`, hint)
      }
    }
  }
  const visit = (unit: Unit, name: string, key: string): void => {
    names.set(unit, name)
    states.set(key, true)
    depth++
    for (const section of unit.tree.sections) {
      if (section.include) follow(unit, section.include)
      if (section.declarations.length > 0) sections.push({ unit, section })
    }
    depth--
    states.set(key, false)
  }
  visit(root, rootName, rootName.toLowerCase())
  return { sections, names, findings, isComplete }
}

export function declarationsOf(script: Expansion): { unit: Unit; node: Declaration }[] {
  return script.sections.flatMap(({ unit, section }) => section.declarations.map((node) => ({ unit, node })))
}
