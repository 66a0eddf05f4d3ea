import { InputError } from '@modbuild/contract'

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EBUSY: 'another program has it open',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file is in the way',
  EFBIG: 'it would be larger than the disk or the system allows',
  EISDIR: 'it is a folder',
  ELOOP: 'its links go round in a circle',
  EMFILE: 'too many files are open',
  ENAMETOOLONG: 'its name is too long',
  ENOENT: 'it does not exist',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of its path is a file, not a folder',
  EPERM: 'permission is denied, or another program has it open',
  EROFS: 'the disk is read-only',
}

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return typeof (error as NodeJS.ErrnoException | undefined)?.syscall === 'string'
}

/** Words a failed system call as a problem with `file`. Any other error is given back as it is. */
export function explainSystemError(error: unknown, verb: 'read' | 'write', file: string): unknown {
  if (!isSystemError(error)) return error
  return new InputError(`io/cannot-${verb}`, `Cannot ${verb} ${file}: ${CAUSES[error.code ?? ''] ?? error.message}.`, {
    file,
  })
}
