// An RxJS event stream: drop redelivered messages, and keep a running total for each device.
// npx tsx examples/rxjs-events.ts
import { agg, aggregate, chain, toOperator, unique, where } from 'keyfold/rxjs'
import { Subject } from 'rxjs'

interface Message {
  id: string
  device: { name: string }
  watts?: number
}

const messages$ = new Subject<Message>()

messages$
  .pipe(
    toOperator(
      chain(
        unique({ by: 'id', expireAfter: '10m' }),
        where({ watts: { defined: true } }),
        aggregate({
          by: { device: 'device.name' },
          running: true,
          expireAfter: '1h',
          fields: { readings: agg.count(), peak: agg.max('watts') },
        }),
      ),
    ),
  )
  .subscribe(({ device, readings, peak }) =>
    console.log(`${device}: ${readings} read, peak ${peak} W`),
  )

messages$.next({ id: 'm1', device: { name: 'kiln' }, watts: 900 })
messages$.next({ id: 'm1', device: { name: 'kiln' }, watts: 900 })
messages$.next({ id: 'm2', device: { name: 'fan' } })
messages$.next({ id: 'm3', device: { name: 'kiln' }, watts: 1400 })
