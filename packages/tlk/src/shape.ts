import type { Shape } from './documents/document.ts'

export const TLK_SHAPE: Shape = {
  kind: 'tlk',
  list: 'entries',
  element: 'string',
  settings: ['language', 'version', 'carriageReturns'],
  keys: ['id', 'name', 'text64', 'feminine', 'sound', 'soundLen', 'volumeVariance', 'pitchVariance', 'soundId', 'text'],
  content: 'text',
  nameKey: 'name',
  prose: ['text', 'feminine'],
  aliases: { strref: 'id', soundlength: 'soundLen', soundresref: 'sound' },
}
