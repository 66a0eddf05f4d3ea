import type { Converter, Facts, Format, Plugin, Task, TaskContext } from '@modbuild/contract'
import type { SaintsRowTraits } from '@modbuild/games'
import { ASM_SIGNATURE, type AsmIndex } from './asm-index.ts'
import type { Listings } from './str2-tasks.ts'

/** An index is `x.asm_pc` or `x.asm_pc.xml`. A patch is `x.asm_pc.patch.xml`, and may have a label before `patch`. */
function indexOf(fileName: string): string | undefined {
  return /^(.+?\.asm_pc)(?:(?:\.(?:.+\.)?patch)?\.xml)?$/.exec(fileName)?.[1]
}

function containerOf(fileName: string, folderName: string = ''): string | undefined {
  return [folderName, fileName].find((name) => name.endsWith('.str2_pc'))
}

async function readIndex(bytes: Buffer, isXml: boolean): Promise<AsmIndex> {
  return isXml ? (await import('./asm-xml.ts')).readAsmXml(bytes) : (await import('./asm-binary.ts')).readAsm(bytes)
}

const asmFormat: Format = {
  hasSignature: (head: string): boolean => head.startsWith(ASM_SIGNATURE),
  hasName: (name: string): boolean => /\.asm_pc(\.xml)?$/.test(name),
  async describe({ path, bytes }: { path: string; bytes: Buffer }): Promise<Facts> {
    const index = await readIndex(bytes, /\.xml$/i.test(path))
    const containers = index.containers.map(({ name, type, compressedSize, primitives }) => {
      return { name, type, compressedSize, primitives: primitives.map((primitive) => primitive.name) }
    })
    return { format: 'asm_pc', version: index.version, containers }
  },
  converter(from: string, to: string): Converter | undefined {
    if (![from, to].every((name) => /\.(asm_pc|xml)$/.test(name)) || ![from, to].some(asmFormat.hasName))
      return undefined
    return async (bytes: Buffer): Promise<Buffer> => {
      const index = await readIndex(bytes, from.endsWith('.xml'))
      if (to.endsWith('.xml')) return (await import('./asm-xml.ts')).writeAsmXml(index)
      return (await import('./asm-binary.ts')).writeAsm(index)
    }
  },
  conversions: 'an index of containers as x.asm_pc or x.asm_pc.xml',
}

/** Builds str2_pc containers from folders, and keeps the asm_pc indexes that list them in step. */
export function str2Plugin({ vppVersion }: SaintsRowTraits): Plugin {
  const listings: Task<Listings> = {
    name: 'listings',
    run: async (context: TaskContext, index: string): Promise<Listings> =>
      (await import('./str2-tasks.ts')).listContainers(context, index),
  }
  const container: Task<void> = {
    name: 'container',
    run: async (context: TaskContext, name: string): Promise<void> =>
      (await import('./str2-tasks.ts')).buildContainer(context, name, vppVersion, listings),
  }
  const index: Task<void> = {
    name: 'index',
    run: async (context: TaskContext, name: string): Promise<void> =>
      (await import('./str2-tasks.ts')).buildIndex(context, name, vppVersion),
  }
  return {
    name: 'str2',
    version: '1',
    options: vppVersion,
    rules: [
      { claim: containerOf, task: container, gathers: true },
      { claim: indexOf, task: index, gathers: true },
    ],
    tasks: [listings],
    formats: [asmFormat],
  }
}
