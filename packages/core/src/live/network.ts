import { weighing, type Held } from '../engine/held.js'
import type { Context } from '../engine/stage.js'
import type { Grouping } from '../table/grouping.js'
import type { SortForm } from './forms.js'
import { Groups } from './groups.js'
import { innerLink, sorting, throughStage, thrownIn, type Hop, type InnerLink } from './hop.js'
import type { Operator, Receiver } from './operator.js'
import { Outlet } from './outlet.js'
import { Pairs } from './pairs.js'
import { cellsOf, PivotRows } from './pivot.js'
import type { Plan, PlannedLink } from './plan.js'
import { Take } from './take.js'
import { Tree } from './tree.js'

type OperatorForm = Exclude<PlannedLink['form'], SortForm | undefined>

/** The operators of one view, and the outlets between them. */
export class Network {
  /** Takes the rows of the input. */
  readonly inlet: Outlet
  /** Whether the names of those rows can reach the output. Groups have names of their own. */
  readonly usesNames: boolean
  /** In the order of the chain. */
  private readonly operators: { readonly operator: Operator; readonly inner: InnerLink }[] = []
  private readonly outlets: Outlet[] = []

  /** `onAdded` is called for each new entry, of which one record can cause any number. */
  constructor(
    { links }: Plan,
    output: Receiver,
    context: Context,
    private readonly onAdded: () => void,
  ) {
    // Each operator needs what follows it, so they are made from the last to the first.
    let hops: Hop[] = []
    let receiver = output
    let owner: InnerLink | undefined
    for (const { link, position, form } of links.toReversed()) {
      const inner = innerLink(link, position, context)
      if (form === undefined) hops.unshift(throughStage(inner))
      else if (form.does === 'sorts') hops.unshift(sorting(inner, form.ordering))
      else {
        receiver = this.prepend(this.open(form, this.connect(hops, receiver, owner), inner), inner)
        owner = inner
        hops = []
      }
    }
    this.inlet = this.connect(hops, receiver, owner)
    this.usesNames = !this.operators.some(({ operator }) => operator instanceof Groups)
  }

  /** Each operator sees only the final rows of the one before it. Throws the first reject. */
  settle(): void {
    for (const { operator, inner } of this.operators) {
      try {
        operator.settle()
      } catch (thrown) {
        throw thrownIn(inner, thrown)
      }
    }
  }

  /** Entries point at each other, so each is taken to have its usual size. */
  held(): Held[] {
    return this.outlets.map(({ size, receiver }) => weighing(size, receiver.entryBytes))
  }

  private open(form: OperatorForm, outlet: Outlet, inner: InnerLink): Operator {
    switch (form.does) {
      case 'groups':
        return new Groups(form, outlet, inner.context.warn)
      case 'columns':
        return this.groupsInto(new PivotRows(form, outlet), cellsOf(form), inner)
      case 'tree':
        return this.groupsInto(new Tree(form, outlet, inner.context), form.grouping, inner)
      case 'takes':
        return new Take(form, outlet, inner)
      case 'pairs':
        return new Pairs(form.matching, outlet, inner)
    }
  }

  /** Groups whose rows, each a list of the key's parts and the result, are laid out by a second operator. */
  private groupsInto(layout: Operator, grouping: Grouping, inner: InnerLink): Operator {
    const outlet = this.connect([], this.prepend(layout, inner))
    return new Groups({ grouping, build: (values) => values }, outlet, inner.context.warn)
  }

  private prepend(operator: Operator, inner: InnerLink): Operator {
    this.operators.unshift({ operator, inner })
    return operator
  }

  private connect(hops: readonly Hop[], receiver: Receiver, owner?: InnerLink): Outlet {
    const outlet = new Outlet(hops, receiver, this.onAdded, owner)
    this.outlets.push(outlet)
    return outlet
  }
}
