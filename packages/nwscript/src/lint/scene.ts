import type { Details, Span } from '../offset-diagnostic.ts'
import type { FunctionDeclaration } from '../syntax/ast.ts'
import type { Engine } from './engine.ts'
import type { Site, Survey } from './survey.ts'
import type { Values } from './values.ts'

/** What a check is given, besides a call: the function around it, and where its findings go. */
export interface Scene {
  readonly engine: Engine
  readonly survey: Survey
  readonly values: Values
  /** Of every function with a body in the file. */
  readonly surveys: readonly Survey[]
  lineOf(span: Span): number
  /** `code` is without its `lint/`. */
  warn(code: string, span: Span, message: string, hint?: string | Details): void
  refer(resref: string, extension: string, span: Span): void
}

export type Check = (site: Site, scene: Scene) => void

/** Gives the checks that a function's calls need. It is asked once for each function. */
export type CheckMaker = (callee: FunctionDeclaration, engine: Engine) => Check[]

export function parameterName(callee: FunctionDeclaration, position: number): string {
  return callee.parameters[position - 1].id.name.text
}

/** The positions at which a list of `function:position` names this function. */
export function positionsIn(list: readonly string[], callee: FunctionDeclaration): number[] {
  return callee.parameters.flatMap((_, index) =>
    list.includes(`${callee.id.name.text}:${index + 1}`) ? index + 1 : [],
  )
}
