/** A patch is named like `customization_items.patch.xtbl`, or with a label: `customization_items.hats.patch.xtbl`. */
export function isPatchName(path: string): boolean {
  return /\.patch\.xtbl$/i.test(path)
}

/** Gives the table that a source of this lower-case name is, or patches. */
export function tableOf(fileName: string): string | undefined {
  if (!fileName.endsWith('.xtbl')) return undefined
  return isPatchName(fileName) ? `${fileName.slice(0, fileName.indexOf('.'))}.xtbl` : fileName
}
