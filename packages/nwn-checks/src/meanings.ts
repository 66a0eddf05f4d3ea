// What the rule data says that a field or a cell names, for the commands that change names.
import { RESOURCE } from '@modbuild/contract'
import type { GffField, GffStruct } from '@modbuild/gff'
import { kindsOfLabel, shapeOf } from './gff/shapes.ts'
import { walkTree } from './gff/walk-tree.ts'
import { bareKind, type Kind, RESOURCE_KINDS } from './kinds.ts'
import { logicKindOf } from './logic/judge.ts'
import { schemaOf } from './tables/schema.ts'

/** The kind is that of a fact. A resource has one of the extensions. */
export interface NameMeaning {
  readonly kind: string
  readonly extensions?: readonly string[]
}

function meaningOf(marked: Kind): NameMeaning {
  const kind = bareKind(marked).replace(/^=/, '')
  const extensions = Object.hasOwn(RESOURCE_KINDS, kind) ? RESOURCE_KINDS[kind].extensions : undefined
  return extensions ? { kind: RESOURCE, extensions } : { kind: logicKindOf(kind) ?? kind }
}

export function meaningsOfFields(root: GffStruct, resource: string): Map<GffField, NameMeaning> {
  const meanings = new Map<GffField, NameMeaning>()
  const shape = shapeOf(resource)
  if (shape) walkTree(root, shape, (kind, _, field): void => void meanings.set(field, meaningOf(kind)))
  return meanings
}

/** Lists all that a label can mean, in any struct of a file. */
export function meaningsOfLabel(resource: string, label: string): NameMeaning[] {
  return kindsOfLabel(shapeOf(resource), label).map(meaningOf)
}

/** It gives nothing for a column whose cells are only a part of a name. */
export function meaningOfColumn(resource: string, column: string): NameMeaning | undefined {
  const rules = Object.entries(schemaOf(resource)?.columns ?? {})
  const [, rule] = rules.find(([name]) => name.toLowerCase() === column.toLowerCase()) ?? []
  return rule?.names === undefined || rule.pattern !== undefined ? undefined : meaningOf(rule.names)
}
