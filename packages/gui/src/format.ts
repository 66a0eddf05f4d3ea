import { type Facts, type Format, type FormatContext, InputError, type Json } from '@modbuild/contract'
import { scriptCallsIn } from './callback.ts'
import { isScreen, type Screen } from './screen.ts'

/** It takes any `.xml`, so it belongs after the formats that have XML as their text form. */
export const guiFormat: Format = {
  hasName: (name: string): boolean => name.endsWith('.xml'),
  async describe({ bytes }: { bytes: Buffer }, { warn }: FormatContext): Promise<Facts> {
    const screen = (await import('./reader.ts')).readScreen(bytes)
    if (!isScreen(screen)) {
      const hint = 'The XML form of a resource is named for it, as in goblin.utc.xml.'
      throw new InputError('inspect/unknown-format', 'This XML is not a screen of Neverwinter Nights 2.', { hint })
    }
    for (const problem of screen.problems) warn({ ...problem, severity: 'warning' })
    return describeScreen(screen)
  },
}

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
