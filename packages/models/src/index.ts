// This is `modbuild/models`: whatever is exported here is promised to users.
export type { Model, ModelNode, Use, Word } from './model.ts'
export { describePackets, usesOfPackets } from './nwn2/describe.ts'
export type * from './nwn2/packets.ts'
export { readPackets } from './nwn2/read-packets.ts'
export { modelToGlb, modelToPng, type Surroundings } from './preview.ts'
export { describeModel, readModel, usesOf } from './read.ts'
