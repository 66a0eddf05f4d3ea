import { InputError, LFS_POINTER } from '@modbuild/contract'

/** Git LFS takes no larger file for a pointer. */
const MAX_POINTER_BYTES = 1023
const FIRST_LINE = /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n/
const LETTER_V = 0x76

/**
 * Throws if a file is only the few lines of text that git leaves in its place until Git LFS has fetched it. `read` gives
 * the whole file, and is called only for a small one.
 */
export function refuseLfsPointer(file: string, size: number, read: () => Buffer): void {
  if (size > MAX_POINTER_BYTES) return
  const bytes = read()
  if (bytes[0] !== LETTER_V || !FIRST_LINE.test(bytes.toString('latin1'))) return
  throw new InputError(LFS_POINTER, 'This is a Git LFS pointer, and not the file that it stands for.', {
    file,
    hint: 'Install Git LFS, and run "git lfs install" and "git lfs pull". In GitHub Actions, give the checkout "lfs: true".',
  })
}
