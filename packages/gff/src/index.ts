// What other packages may use.
export { readBinary } from './binary/reader.ts'
export { openBlueprint, withLoneBlueprint } from './blueprint/blueprint.ts'
export { lookupOfTask } from './blueprint/build.ts'
export { blueprintJsonSchema } from './blueprint/json-schema.ts'
export { campaignId, campaignIdOf, campaignModules } from './campaign.ts'
export { fitGffPatch } from './changes/fit-patch.ts'
export { type GffPatch, readGffPatch, type WrittenChange, type WrittenTree } from './changes/read-patch.ts'
export { fieldTree, gffOf, gffTree, labelOfName, nameOfLabel, STRREF, STRUCT_ID } from './changes/tree.ts'
export { writeGffPatch } from './changes/write-patch.ts'
export { convertForm, convertGff, readGff, writeGff } from './convert.ts'
export { fieldData, type GffData, structData } from './data.ts'
export { childrenOf, type DialogGraph, type DialogLink, type DialogNode, dialogGraph } from './dialog/graph.ts'
export { pairNodes } from './dialog/pair-nodes.ts'
export { sameValues } from './diff.ts'
export { editSource, type ItemEdit, readSource, type SourceOptions } from './edit/edit-source.ts'
export { printKeepingNames, readWithNames } from './edit/named-fields.ts'
export { type FieldSchema, fieldSchemaOf, type StructSchema, usualField, usualStruct } from './field-schemas.ts'
export { optionsToLocate } from './file-options.ts'
export { hakList, readInAnyEncoding } from './hak-list.ts'
export { changesFrom, type FieldChange, isUsuallyOwn, whyNeverCopied } from './instances/blueprint-fields.ts'
export * from './instances/placed-objects.ts'
export { shortFloat, showStruct, showValue } from './instances/show-value.ts'
export { objectCounts } from './merge/areas.ts'
export { mergeGff } from './merge/merger.ts'
export { findField, GFF_TYPES, type Gff, type GffField, type GffStruct, NONE, TYPE_ID, walkFields } from './model.ts'
export type { ModuleSettings } from './module-info.ts'
export { lazyCampaignId, lazyHakList } from './module-links.cjs'
export { restoreModuleInfo } from './module-source.ts'
export {
  formOf,
  type GffForm,
  hasYamlForm,
  isPlainGff,
  parseGffName,
  patchedResource,
  YAML_TYPES,
  yamlBlueprintOf,
} from './names.ts'
export { blueprintIn, type GffSettings, type TextOptions, textOptions } from './options.ts'
export { categoriesOf } from './palettes/categories.ts'
export { PALETTES } from './palettes/kinds.ts'
export { gffPlugin } from './plugin.ts'
export { updateTalk } from './talk/update.ts'
export { optionsToReplace } from './text/strings.ts'
export type { FieldNames } from './text/value-reader.ts'
export { withoutTranslations } from './texts/translate.ts'
export { type WasmInstance, WasmProgram } from './wasm.ts'
export { fixPremium, gffToXoreosXml, type XoreosSettings, xoreosXmlToGff } from './xoreos.ts'
