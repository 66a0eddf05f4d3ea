// This folder is AssemblyScript, which `npm run build` compiles to WebAssembly. It turns usual JSON and XML into a
// binary file in one pass over the bytes. `src/text/one-pass.ts` runs it.
//
// A function that reads takes the address of a character, and gives the address after what it read. Zeros follow the
// text. They end every loop, and let 16 bytes be loaded anywhere in it.
export { compileJson } from './json'
export { addTypeName } from './names'
export { fileSize, reserve } from './tables'
export { compileXml } from './xml'
