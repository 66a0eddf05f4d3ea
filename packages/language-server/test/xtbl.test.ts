import { expect, test } from 'vitest'
import { editor } from './editor.ts'

const OUTFITS = 'src/customization_outfits.patch.xtbl'
const CARS = 'src/cars.xtbl'
const cars = (row) => `<root><Table><Car><Name>Cab</Name>${row}</Car></Table>
<TableDescription><Name>Car</Name><Type>TableDescription</Type>
  <Element><Name>Engine</Name><Type>Reference</Type><Reference><File>engines.xtbl</File><Type>Engine.Name</Type></Reference></Element>
  <Element><Name>Drive</Name><Type>Selection</Type><Choice>Front</Choice><Choice>Rear</Choice></Element>
</TableDescription></root>`

const { mod, hover, labels, definitions } = editor(
  {
    [CARS]: cars(''),
    'src/engines.xtbl':
      '<root><Table>\n<Engine><Name>V8</Name></Engine><Engine><Name>Diesel</Name></Engine></Table></root>',
  },
  { '.': 'templates/saints-row' },
)
const outfits = (old, now) => mod.read(OUTFITS).toString().replace(old, now)

test('completes the rows of other tables, and the parts of one row', async () => {
  expect(await labels(OUTFITS, outfits('<Item>rain cap', '<Item>rain c‸'))).toEqual(['rain cap'])
  expect(await labels(OUTFITS, outfits('<Item>rain cap</Item>', '<Item>doc‸'))).toEqual(['dock coat'])
  expect(await labels(OUTFITS, outfits('>rain_cap.cmeshx', '>‸'))).toEqual(['rain_cap.cmeshx'])
})

test('jumps to a row, and shows the text of a key', async () => {
  expect(await definitions(OUTFITS, '…Oilskin Yel‸low')).toEqual([
    expect.stringMatching(/color_pool.xtbl:\d+ Oilskin Yellow$/),
  ])
  expect(await hover(OUTFITS, '…CUST_OUTFIT‸_STORM')).toContain('Storm Watch')
})

test('follows the description of a table', async () => {
  expect(await labels(CARS, cars('<Engine>‸</Engine>'))).toEqual(['V8', 'Diesel'])
  expect(await labels(CARS, cars('<Drive>r‸</Drive>'))).toEqual(['Rear', 'Front'])
  expect(await definitions(CARS, cars('<Engine>die‸sel</Engine>'))).toEqual(['src/engines.xtbl:2 Diesel'])
})
