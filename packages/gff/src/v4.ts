// This is GFF V4.0 and V4.1, the format of Dragon Age. It shares little more than its name with V3.
export * from './v4/model.ts'
export * from './v4/reader.ts'
export * from './v4/writer.ts'
