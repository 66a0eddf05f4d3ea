const STRAY_NAMES = [
  // Excel and Word mark an open file, and save through a file of eight hexadecimal digits.
  /^~\$/,
  /^[\dA-F]{8}$/,
  // Explorer writes these, and WSL shows a download's origin as a file.
  /^((eh)?thumbs(_vista)?\.db|desktop\.ini)$|\.lnk$|zone\.identifier$/i,
  // macOS and LibreOffice write these.
  /^(\.DS_Store|Icon\r)$|^\._|^\.~lock\./,
  // Editors keep backups, locks and unfinished saves. Vim tests a folder with the name 4913.
  /~$|^#.*#$|^\.#|^4913$|\.(bak|tmp|sw[opx]|blend\d+|crswap|modbuild-tmp)$|___jb_\w+___$/i,
  // A common plugin of the NWN2 toolset keeps its list of scripts and areas in this.
  /^resources\.dat$/i,
  // Merge tools leave these.
  /\.(orig|rej)$|_(BACKUP|BASE|LOCAL|REMOTE)_\d+\./,
]
const STRAY_NAME = new RegExp(STRAY_NAMES.map(({ source }) => source).join('|'), 'i')
const STRAY_FOLDER = /(^|\/)(__MACOSX|\$RECYCLE\.BIN)\//i

/** Whether a path, written with `/`, is that of a file which some program left beside the user's own. */
export function isStrayFile(path: string): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1)
  // The joined pattern is quick, but it ignores case for all of its parts.
  return (STRAY_NAME.test(name) && STRAY_NAMES.some((pattern) => pattern.test(name))) || STRAY_FOLDER.test(path)
}
