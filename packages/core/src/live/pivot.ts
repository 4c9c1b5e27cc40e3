import { compileBuilder } from '../codegen/builder.js'
import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { readBy } from '../key/by.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import { keyName } from '../key/key-name.js'
import { isSameKey } from '../key/key-text.js'
import { Grouping } from '../table/grouping.js'
import type { PivotForm } from './forms.js'
import { namingKeys } from './name.js'
import { DueList, type Due, type Operator } from './operator.js'
import { NONE_SENT, type Outlet, type Sent } from './outlet.js'
import { byPlace, type Place, type Placed } from './place.js'

/** The grouping that has a group for each cell: by the row's key, and then the column's key and name. */
export function cellsOf({ keys, column, cell }: PivotForm): Grouping {
  const nameOf = (record: unknown): string => keyName(column.read(record), column.path)
  const readers = [...keys.selections.map(({ read }) => read), column.read, nameOf]
  // A pivot packs no numbers, which decides between equal values such as 1 and 1n.
  const reducer = { ...cell.reducer, packing: undefined }
  return new Grouping(readBy(readers), [{ ...cell, reducer }])
}

interface Cell extends Keyed, Placed, InHeap {
  readonly columnKey: Key
  readonly columnName: string
  readonly content: unknown
  /** Its entry in its column's heap. */
  readonly inColumn: Placed & InHeap
}

interface Row extends Keyed, Due {
  readonly cells: RemovableHeap<Cell>
  sent: Sent
}

interface Column extends Keyed {
  readonly cells: RemovableHeap<Placed & InHeap>
}

/** Lays out the groups of {@link cellsOf} as rows. When the columns change, every row does. */
export class PivotRows implements Operator<Cell> {
  readonly entryBytes = 800
  private readonly rows = new Listed<Row>()
  private readonly columns = new Listed<Column>()
  private readonly due = new DueList<Row>((row) => this.settleRow(row))
  private readonly nameOf: (key: Key) => string
  /** The earliest cell of each touched column, as it was when the columns were last put in order. */
  private readonly touched = new Map<Column, Place | undefined>()
  private names: readonly string[] = []
  private build: (values: readonly unknown[]) => unknown

  constructor(
    private readonly form: PivotForm,
    private readonly outlet: Outlet,
  ) {
    this.nameOf = namingKeys(form.keys.names)
    this.build = compileBuilder(form.keys.names)
  }

  read(group: unknown, place: Place): Cell {
    const values = group as unknown[]
    const columnKey = values.slice(-3, -1)
    return {
      key: values.slice(0, -3),
      columnKey,
      columnName: columnKey[1] as string,
      content: values.at(-1),
      place,
      at: 0,
      inColumn: { place, at: 0 },
    }
  }

  add(cell: Cell): void {
    this.rowOf(cell).cells.add(cell)
    this.columnOf(cell).cells.add(cell.inColumn)
  }

  remove(cell: Cell): void {
    this.rowOf(cell).cells.remove(cell)
    this.columnOf(cell).cells.remove(cell.inColumn)
  }

  settle(): void {
    let haveMoved = false
    for (const [column, place] of this.touched) haveMoved ||= column.cells.top?.place !== place
    if (haveMoved) this.orderColumns()
    for (const column of this.touched.keys()) {
      if (column.cells.size === 0) this.columns.delete(column)
    }
    this.touched.clear()
    this.due.settle()
  }

  private rowOf({ key }: Cell): Row {
    const row =
      this.rows.get(key) ??
      this.rows.add({ key, cells: new RemovableHeap<Cell>(byPlace), sent: NONE_SENT, isDue: false })
    this.due.add(row)
    return row
  }

  private columnOf({ columnKey: key }: Cell): Column {
    const column =
      this.columns.get(key) ??
      this.columns.add({ key, cells: new RemovableHeap<Placed & InHeap>(byPlace) })
    if (!this.touched.has(column)) this.touched.set(column, column.cells.top?.place)
    return column
  }

  /** The step's own rule rejects a column that it would not have taken. */
  private orderColumns(): void {
    const present = [...this.columns.all].filter(({ cells }) => cells.size > 0)
    present.sort((a, b) => byPlace(a.cells.top!, b.cells.top!))
    const rule = this.form.openColumns()
    rule.merge(present.map(({ key }) => key[0]))
    const { names } = rule
    if (isSameKey(names, this.names)) return
    this.names = names
    this.build = compileBuilder([...this.form.keys.names, ...names])
    for (const row of this.rows.all) this.due.add(row)
  }

  private settleRow(row: Row): void {
    const cells = row.cells.sorted()
    const [first] = cells
    if (first === undefined) {
      this.outlet.retract(row.sent)
      return this.rows.delete(row)
    }
    const contents = new Map(cells.map(({ columnName, content }) => [columnName, content]))
    const values = this.names.map((name) =>
      contents.has(name) ? contents.get(name) : this.form.fill,
    )
    const value = this.build([...first.key, ...values])
    row.sent = this.outlet.send(row.sent, value, first.place, this.nameOf(row.key))
  }
}

/** An index that can also list its entries. */
class Listed<Entry extends Keyed> {
  readonly all = new Set<Entry>()
  private readonly index = new KeyIndex<Entry>()

  get(key: Key): Entry | undefined {
    return this.index.get(key)
  }

  add(entry: Entry): Entry {
    this.index.add(entry)
    this.all.add(entry)
    return entry
  }

  delete(entry: Entry): void {
    this.index.delete(entry.key)
    this.all.delete(entry)
  }
}
