import type { Json } from '@modbuild/contract'
import { scriptCallsIn } from './links.ts'
import type { Screen } from './screen.ts'

export function describeScreen(screen: Screen): Record<string, Json | undefined> {
  const { elements } = screen
  const scene = elements.find(({ key }) => key === 'uiscene')
  return {
    format: 'gui',
    scene: scene?.attributes.find(({ key }) => key === 'name')?.value.text,
    elements: elements.length,
    attributes: elements.reduce((sum, { attributes }) => sum + attributes.length, 0),
    scripts: [...new Set(scriptCallsIn(screen).map(({ script }) => script.text.toLowerCase()))].sort(),
  }
}
